"""What each of Excel's functions takes, one letter an argument.

v  one value; given an array, the function is applied to each element
t  the same, where a number stands for its text
e  the same, where an error is a value like any other
r  a range or an array, taken whole
a  the same, and calculated as an array even in a plain formula

The letters after a "*" repeat, and so does the last.
"""

from functools import lru_cache

_BY_SIGNATURE = {
    "v": """+ - * / ^ % = <> < > <= >= ABS ACOS ACOSH ADDRESS ASIN ASINH ATAN ATAN2 ATANH BETA.DIST BETA.INV
        BETADIST BETAINV BINOM.DIST BINOM.INV BINOMDIST BITAND BITOR BITXOR CEILING CEILING.MATH CHAR CHIDIST
        CHIINV CHISQ.DIST CHISQ.DIST.RT CHISQ.INV CHISQ.INV.RT COMBIN CONFIDENCE CONFIDENCE.NORM CONFIDENCE.T
        CONVERT COS COSH DATE DATEDIF DATEVALUE DAY DAYS DAYS360 DEGREES DOLLAR EDATE EOMONTH ERF ERFC EVEN
        EXP EXPON.DIST EXPONDIST F.DIST F.INV FACT FIXED FLOOR FLOOR.MATH FV GAMMA GAMMA.DIST GAMMA.INV
        GAMMADIST GAMMAINV GAMMALN HOUR HYPERLINK INT IPMT ISEVEN ISODD ISOWEEKNUM LN LOG LOG10 LOGINV
        LOGNORM.DIST LOGNORM.INV LOGNORMDIST MINUTE MOD MONTH MROUND NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV
        NORMDIST NORMINV NORMSDIST NORMSINV NOT NPER NUMBERVALUE ODD PERMUT PMT POISSON POISSON.DIST POWER
        PPMT PV QUOTIENT RADIANS RANDARRAY RANDBETWEEN RATE ROMAN ROUND ROUNDDOWN ROUNDUP SECOND SEQUENCE SIGN
        SIN SINH SQRT STANDARDIZE T.DIST T.DIST.2T T.INV T.INV.2T TAN TANH TDIST TIME TIMEVALUE TINV TRUNC
        UNICHAR VALUE WEEKDAY WEEKNUM WEIBULL WEIBULL.DIST YEAR YEARFRAC N T""",
    "t": "& CLEAN CODE CONCATENATE EXACT LEN LOWER PROPER TRIM UNICODE UPPER",
    "tv": "LEFT MID REPT RIGHT",
    "ttv": "FIND SEARCH TEXTAFTER TEXTBEFORE",
    "tttv": "SUBSTITUTE",
    "tvvt": "REPLACE",
    "vt": "TEXT",
    "e": "ERROR.TYPE ISBLANK ISERR ISERROR ISLOGICAL ISNA ISNONTEXT ISNUMBER ISTEXT",
    "r": """AND AVEDEV AVERAGE AVERAGEA CONCAT COUNT COUNTA COUNTBLANK DEVSQ GCD GEOMEAN HARMEAN KURT LCM MAX
        MAXA MEDIAN MIN MINA OR PRODUCT SKEW STDEV STDEV.P STDEV.S STDEVP SUM SUMSQ TYPE VAR VAR.P VAR.S VARP
        XOR""",
    "a": """CHOOSECOLS CHOOSEROWS CORREL COVAR COVARIANCE.P COVARIANCE.S DROP FILTER FREQUENCY GROWTH HSTACK
        INTERCEPT LINEST LOGEST MMULT MODE MODE.MULT MODE.SNGL PEARSON RSQ SLOPE SORT SORTBY
        STEYX SUMPRODUCT SUMX2MY2 SUMX2PY2 SUMXMY2 TAKE TOCOL TOROW TREND UNIQUE VSTACK""",
    "av": "IRR",
    "va": "FORECAST FORECAST.LINEAR LOOKUP XNPV",
    "vva": "AGGREGATE",
    "vav": "XMATCH",
    "vaaev": "XLOOKUP",
    "vr": "NPV SUBTOTAL",
    "vrv": "HLOOKUP MATCH RANK RANK.AVG RANK.EQ VLOOKUP",
    "vvr": "NETWORKDAYS WORKDAY",
    "rvr": "TEXTJOIN",
    "rv": """LARGE PERCENTILE PERCENTILE.EXC PERCENTILE.INC PERCENTRANK PERCENTRANK.INC QUARTILE QUARTILE.EXC
        QUARTILE.INC SMALL TRANSPOSE TRIMMEAN""",
    "*re": "AVERAGEIF COUNTIF COUNTIFS SUMIF",
    "r*re": "AVERAGEIFS MAXIFS MINIFS SUMIFS",
}
_SIGNATURES = {name: signature for signature, names in _BY_SIGNATURE.items() for name in names.split()}


@lru_cache(maxsize=4096)
def parameters(function: str, count: int) -> str:
    """The letters for a call with `count` arguments."""
    return "".join(_parameter(function, index) for index in range(count))


def _parameter(function: str, index: int) -> str:
    """The letter for an argument, or "?" where the function is not listed."""
    once, _, repeated = _SIGNATURES.get(function, "?").partition("*")
    if index < len(once):
        return once[index]
    return repeated[(index - len(once)) % len(repeated)] if repeated else once[-1]
