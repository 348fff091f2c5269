<?xml version="1.0" encoding="UTF-8"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="RailRiskTab" label="RailRisk">
        <group id="RailRiskStart" label="Start">
          <dynamicMenu id="RailRiskNew" tag="templates" label="New from template" size="large" imageMso="FileNew"
            getContent="RailRiskTemplates" invalidateContentOnDrop="true"
            supertip="Open a worked example or an empty register as a new workbook."/>
          <menu id="RailRiskFill" label="New from my file" size="large" imageMso="ImportTextFile">
            <button id="RailRiskFillCase" tag="fill:safetycase" label="Safety case" onAction="RailRiskButton"
              supertip="Fill a safety case from your own hazard log and risk matrix, in your own words."/>
            <button id="RailRiskFillRegister" tag="fill:register" label="Hazard log" onAction="RailRiskButton"
              supertip="Fill a new register from your own CSV file or workbook, which stays as it is."/>
            <button id="RailRiskFillLog" tag="fill:maintenance" label="Failure log" onAction="RailRiskButton"
              supertip="Find each asset's maintenance strategy from your own CSV file or workbook."/>
            <button id="RailRiskFillModes" tag="fill:fmeca" label="FMECA" onAction="RailRiskButton"
              supertip="Fill a new list of failure modes from your own CSV file or workbook."/>
            <button id="RailRiskFillTree" tag="fill:faulttree" label="Gates and events" onAction="RailRiskButton"
              supertip="Fill a new fault tree from your own gates and events, in one file or two."/>
          </menu>
          <button id="RailRiskUpgrade" tag="upgrade" label="Upgrade" size="large" imageMso="UpgradeWorkbook"
            onAction="RailRiskWorkbookButton"
            supertip="Copy this workbook into today's template, with more room if you need it. Your workbook stays as it is."/>
        </group>
        <group id="RailRiskChecks" label="Check">
          <button id="RailRiskWhy" tag="why" label="Why this error?" size="large" imageMso="TraceError"
            onAction="RailRiskWorkbookButton"
            supertip="Say why the selected cell shows an error, and which input to mend."/>
          <button id="RailRiskCheck" tag="check" label="Check workbook" size="large" imageMso="ErrorChecking"
            onAction="RailRiskWorkbookButton"
            supertip="Recalculate a copy outside Excel. List errors, formulas typed over, stale results and changes since the seal."/>
          <button id="RailRiskCompare" tag="compare" label="Compare" size="large" imageMso="ReviewCompareTwoVersions"
            onAction="RailRiskWorkbookButton"
            supertip="Pick an earlier file, and list what has changed since, by hazard, rule and event."/>
        </group>
        <group id="RailRiskSignOff" label="Sign off">
          <button id="RailRiskSeal" tag="seal" label="Seal" size="large" imageMso="FileMarkAsFinal"
            onAction="RailRiskWorkbookButton"
            supertip="Record the saved workbook in a file beside it, so that any later change is found."/>
          <menu id="RailRiskSigning" label="Signature" size="large" imageMso="FileViewDigitalSignatures">
            <button id="RailRiskSign" tag="seal:signed" label="Seal and sign" onAction="RailRiskWorkbookButton"
              supertip="Seal the saved workbook, and sign the seal with your private key."/>
            <button id="RailRiskSignature" tag="signature" label="Check a signature" onAction="RailRiskWorkbookButton"
              supertip="Pick someone's public key, and check that they signed this workbook as it stands."/>
            <button id="RailRiskKey" tag="key" label="Make a signing key" onAction="RailRiskButton"
              supertip="Make a private key to sign with, and a public key for your assessor. You need do this only once."/>
          </menu>
          <menu id="RailRiskReport" label="Report" size="large" imageMso="FilePrintPreview">
            <button id="RailRiskReportPage" tag="report:.html" label="Web page, to print" onAction="RailRiskWorkbookButton"
              supertip="Write a report beside the saved workbook, as one file that prints on A4."/>
            <button id="RailRiskReportWord" tag="report:.docx" label="Word document" onAction="RailRiskWorkbookButton"
              supertip="Write a report beside the saved workbook, to paste into a safety case."/>
          </menu>
        </group>
        <group id="RailRiskTrees" label="Fault tree">
          <button id="RailRiskPicture" tag="picture" label="Refresh picture" size="large"
            imageMso="SmartArtInsert" onAction="RailRiskWorkbookButton"
            supertip="Draw this workbook's fault tree, or its bow-ties and trees, again from the present tables."/>
        </group>
        <group id="RailRiskExperts" label="Experts">
          <button id="RailRiskAsk" tag="ask" label="Make questionnaires" size="large"
            imageMso="FileSendAsAttachment" onAction="RailRiskWorkbookButton"
            supertip="Write a questionnaire and a draft e-mail for each expert, beside this workbook. Nothing is sent."/>
          <button id="RailRiskCollect" tag="collect" label="Collect answers" size="large"
            imageMso="FileOpen" onAction="RailRiskWorkbookButton"
            supertip="Put the returned answers into a new copy of this workbook, and say who has yet to answer."/>
          <button id="RailRiskAskAgain" tag="ask:next" label="Delphi round" size="large"
            imageMso="RefreshAll" onAction="RailRiskWorkbookButton"
            supertip="Ask the most disputed questions again, with each expert's own answer beside the group's."/>
        </group>
        <group id="RailRiskSupport" label="Support">
          <button id="RailRiskHelp" tag="help" label="Help" size="large" imageMso="Help"
            onAction="RailRiskButton"
            supertip="Every function, with its arguments and an example. Needs no network."/>
          <button id="RailRiskAbout" tag="about" label="About and diagnose" size="large" imageMso="Info"
            onAction="RailRiskButton"
            supertip="Show the version, and check the installation."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
