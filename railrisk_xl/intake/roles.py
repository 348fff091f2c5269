"""The columns that each kind of table has, and the headings under which people keep them."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property

from railrisk_xl.cells.values import unknown
from railrisk_xl.errors import FileError
from railrisk_xl.intake.units import A_YEAR, AN_HOUR, HARM, HOURS, MINUTES, SHARE, Measure, plain


def squeezed(text: str) -> str:
    """A heading for looking up: HazardID, hazard_id and Hazard-ID are one, as are Häufigkeit and Haeufigkeit."""
    return re.sub(r"(?<=[aou])e", "", re.sub(r"[^\w#]|_", "", plain(text)))


@dataclass(frozen=True)
class Role:
    """`usual` and `loose` list headings, parted by commas. A loose one counts only where no usual one is there.

    `turned` headings hold the time between events. A role that is `shared` takes a merged cell in each of its
    rows; an amount does not, since it would then count twice.
    """

    name: str
    usual: str = ""
    loose: str = ""
    measure: Measure | None = None
    needed: bool = False
    rated: bool = False
    shared: bool = True
    turned: str = ""

    @cached_property
    def tiers(self) -> dict[str, int]:
        lists = ((2, self.loose), (2, self.turned), (1, f"{self.name},{self.usual}"))
        return {squeezed(name): tier for tier, names in lists for name in names.split(",") if name}


@dataclass(frozen=True)
class Listing:
    """A kind of table, of at `most` so many rows. `target` names the template's list for it."""

    noun: str
    target: str
    roles: tuple[Role, ...]
    most: int = 20_000


def role_named(name: str, listings: tuple[Listing, ...], flag: str) -> str:
    """The template's column that a flag names."""
    names = {squeezed(role.name): role.name for listing in listings for role in listing.roles}
    if squeezed(name) not in names:
        raise FileError(f"--{flag}: {unknown(name, 'a column of the template', names.values())}")
    return names[squeezed(name)]


_NUMBERS = "ref,reference,no,nr,number,nummer,numero,n°,no.,#,lfd nr,code,identifier,identifiant,kennung"
_SEVERITY = (
    "severity,consequence,consequences,consequence severity,severity of consequence,schwere,schweregrad,"
    "schadensausmaß,schadenausmaß,ausmaß,schadensschwere,gravité,sévérité"
)
_RATE = "failure rate,lambda,\u03bb,ausfallrate,fehlerrate,taux de défaillance,taux de panne"
_BETWEEN = "MTBF,MTTF,mean time between failures"
_DESCRIPTION = Role("Description", "beschreibung,libellé", "label,text,bezeichnung,désignation,title,name")

FF = Role(
    "FF",
    "frequency,freq,likelihood,failure frequency,hazard frequency,event frequency,frequency of occurrence,"
    "likelihood of occurrence,occurrence,hazard rate,häufigkeit,eintrittshäufigkeit,"
    "eintrittswahrscheinlichkeit,fréquence,fréquence d'occurrence,vraisemblance",
    "probability,probability of occurrence,wahrscheinlichkeit,probabilité,rate,events,L,F",
    A_YEAR,
    needed=True,
    rated=True,
    shared=False,
    turned="return period,wiederkehrperiode,période de retour",
)
CS = Role(
    "CS",
    _SEVERITY,
    "impact,harm,FWI,fatalities,equivalent fatalities,auswirkung,folge,folgen,conséquence,S,C,G",
    HARM,
    needed=True,
    rated=True,
)
CP = Role(
    "CP",
    "consequence probability,probability of consequence,conditional probability,folgewahrscheinlichkeit,"
    "bedingte wahrscheinlichkeit,schadenswahrscheinlichkeit,probabilité conditionnelle,"
    "probabilité de conséquence,probabilité de la conséquence",
    measure=SHARE,
    rated=True,
)
RESIDUAL = "Residual "
HAZARDS = Listing(
    "hazard",
    "Hazards",
    (
        Role(
            "ID",
            "hazard id,haz id,hazard no,hazard number,hazard ref,hazard reference,hazard #,risk id,risk no,"
            "risk ref,gefährdungs id,gefährdung id,gefährdungs nr,gefährdung nr,gefahren id,id danger,"
            "id du danger,n° danger,réf danger",
            _NUMBERS,
        ),
        Role(
            "Hazard",
            "hazard description,hazard name,hazard title,description of hazard,hazardous event,gefährdung,"
            "gefahr,gefährdungsbeschreibung,danger,description du danger,événement redouté,situation dangereuse",
            "description,name,title,risk description,scenario,beschreibung,bezeichnung,libellé,intitulé",
        ),
        Role(
            "Group",
            "hazard group,hazard category,hazard type,gruppe,gefährdungsgruppe,gefährdungsart,groupe,famille",
            "category,type,accident type,area,system,subsystem,kategorie,bereich,teilsystem,catégorie,système",
        ),
        FF,
        CS,
        CP,
        Role("Owner", "hazard owner,risk owner,responsible,verantwortlich,verantwortlicher,responsable"),
        Role(
            "Controls",
            "control,control measures,existing controls,maßnahmen,maßnahme,mesures,mesures de maîtrise",
            "mitigation,mitigations,safeguards,barriers",
        ),
        Role("Evidence", "nachweis,nachweise,preuve,preuves"),
        Role("Status", "hazard status,statut,état", "state,stand"),
        *(
            replace(role, name=RESIDUAL + role.name, usual=f"{role.name},{role.usual}", needed=False)
            for role in (FF, CS, CP)
        ),
    ),
)
FAILURES = Listing(
    "failure",
    "FailureLog",
    (
        Role(
            "Asset",
            "asset id,asset name,asset no,asset number,equipment,equipment id,component,machine,anlage,"
            "betriebsmittel,komponente,bauteil,baugruppe,équipement,composant,matériel,organe",
            "unit,unit no,unit number,vehicle,vehicle no,item,system,subsystem,fahrzeug,objekt,véhicule,engin",
            needed=True,
        ),
        Role(
            "Date",
            "failure date,date of failure,fault date,date failed,incident date,datum,ausfalldatum,"
            "störungsdatum,date de panne,date de la panne,date de défaillance",
            "date time,timestamp,reported,date reported,reported on,start,start date,start time,occurred,"
            "day,beginn,meldedatum,début,jour",
        ),
        Role(
            "Downtime",
            "delay,delay time,outage,time lost,lost time,ausfallzeit,ausfalldauer,stillstand,stillstandszeit,"
            "verspätung,störungsdauer,temps d'arrêt,durée d'arrêt,retard,indisponibilité,immobilisation",
            "duration,repair time,time to repair,dauer,reparaturzeit,durée,arrêt",
            MINUTES,
            needed=True,
            shared=False,
        ),
        Role(
            "Count",
            "failures,number of failures,no of failures,failure count,anzahl,ausfälle,nombre de pannes",
        ),
        Role(
            "Note",
            "notes,comment,comments,remark,remarks,bemerkung,bemerkungen,kommentar,remarque,commentaire",
            "description,fault description,fault,beschreibung",
        ),
    ),
    most=100_000,
)
MODES = Listing(
    "failure mode",
    "Modes",
    (
        Role("ID", "mode id,fm id,failure mode id,fmeca id,fmea id,failure id,fm no,fm ref", _NUMBERS),
        Role(
            "Component",
            "component name,komponente,bauteil,composant",
            "item,part,equipment,item function,assembly,subsystem,element,baugruppe,équipement,organe",
        ),
        Role(
            "Failure mode",
            "potential failure mode,failure modes,fehlerart,ausfallart,fehlermodus,mode de défaillance",
            "mode,failure,fault,fehler,défaillance",
        ),
        Role(
            "Effect",
            "effects,failure effect,failure effects,potential effect,potential effects of failure,auswirkung,"
            "fehlerfolge,fehlerauswirkung,effet,effets",
            "end effect,system effect",
        ),
        Role(
            "Rate",
            f"{_RATE},mode failure rate,failure mode rate",
            "frequency,occurrence,occ,O,häufigkeit,auftreten,fréquence,taux",
            AN_HOUR,
            needed=True,
            rated=True,
            shared=False,
            turned=_BETWEEN,
        ),
        Role(
            "Mode ratio",
            "alpha,\u03b1,failure mode ratio,mode share,apportionment,anteil,ausfallartenanteil,répartition",
            measure=SHARE,
            shared=False,
        ),
        Role("Severity", f"{_SEVERITY},sev,bedeutung", "S,B,G", needed=True, rated=True),
        Role("Detection", "detectability,det,entdeckung,détectabilité,non-détection", "D,E", rated=True),
        Role(
            "Action",
            "actions,recommended action,recommended actions,maßnahme,maßnahmen,action corrective",
            "mitigation,compensating provisions",
        ),
    ),
)
GATES = Listing(
    "gate",
    "Gates",
    (
        Role("Gate", "gate id,gate name,gatter,tor,porte", "id,name,nom,node,knoten,noeud", needed=True),
        Role(
            "Type",
            "gate type,logic,operator,typ,gattertyp,verknüpfung,logik,type de porte,logique",
            needed=True,
        ),
        Role("Inputs", "input,children,gate inputs,eingänge,eingang,entrées,entrée", needed=True),
        _DESCRIPTION,
    ),
)
EVENTS = Listing(
    "event",
    "Events",
    (
        Role(
            "Event",
            "event id,event name,basic event,ereignis,basisereignis,événement,événement de base",
            "id,name,nom,code,node,knoten,noeud",
            needed=True,
        ),
        _DESCRIPTION,
        Role(
            "Probability",
            "prob,failure probability,unavailability,PFD,wahrscheinlichkeit,ausfallwahrscheinlichkeit,"
            "probabilité",
            "P,Q",
            SHARE,
        ),
        Role("Spread", "streuung,dispersion", measure=SHARE),
        Role("Rate", _RATE, "frequency,taux", AN_HOUR, turned=_BETWEEN),
        Role("MTTR", "repair time,mean time to repair,MDT,reparaturzeit,temps de réparation", measure=HOURS),
        Role(
            "Test interval",
            "proof test interval,inspection interval,test period,TI,prüfintervall,intervalle de test",
            measure=HOURS,
        ),
        Role("CCF group", "CCF,common cause group,CCF gruppe,groupe CCF,groupe DCC"),
        Role("Beta", "beta factor,\u03b2,beta faktor,facteur beta", measure=SHARE),
        Role("Kind"),
        *(Role(name, measure=SHARE) for name in ("Low", "Mode", "High", *"abcd")),
    ),
)
