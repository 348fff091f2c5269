' RailRisk: the way from Basic to Python. "railrisk install --calc" writes this module: do not edit it.
' Any document's formula can call what is here, so nothing here takes a path or code.
Option Explicit

Global RailRiskPythonIsSound As Boolean
Global RailRiskPythonIsProbed As Boolean
Global RailRiskOutsideFactory As Object
Global RailRiskOutsideFailed As Boolean

Function RailRiskFolder(variable As String) As String
    RailRiskFolder = CreateUnoService("com.sun.star.util.PathSubstitution").substituteVariables(variable, True)
End Function

' A Linux distribution's LibreOffice uses the system's Python, and crashes if that does not load.
Function RailRiskHasPython() As Boolean
    Dim program As String, probe As String, mark As String
    If Not RailRiskPythonIsProbed Then
        program = RailRiskFolder("$(prog)")
        RailRiskPythonIsSound = True
        If FileExists(program & "/pythonloader.unorc") And Not FileExists(program & "/python") Then
            probe = RailRiskFolder("$(user)") & "/railrisk/probe.sh"
            mark = probe & ".passed"
            If FileExists(mark) Then Kill mark
            Shell("/bin/bash", 0, """" & ConvertFromURL(probe) & """ """ & ConvertFromURL(mark) & """", True)
            RailRiskPythonIsSound = FileExists(mark)
        End If
        RailRiskPythonIsProbed = True
    End If
    RailRiskHasPython = RailRiskPythonIsSound
End Function

' Where LibreOffice cannot load its Python, the bridge runs in a process of its own. This starts one.
Sub RailRiskStartOutside()
    Dim home As String, mark As String, pipe As String, file As Integer, resolver As Object
    RailRiskOutsideFailed = True
    RailRiskOutsideFactory = Nothing
    home = RailRiskFolder("$(user)") & "/railrisk/"
    mark = home & "outside.pipe"
    If FileExists(mark) Then Kill mark
    Shell("/usr/bin/python3", 0, "-I """ & ConvertFromURL(home & "outside.py") & """", True)
    If Not FileExists(mark) Then Exit Sub
    file = FreeFile
    Open mark For Input As #file
    Line Input #file, pipe
    Close #file
    Kill mark
    resolver = CreateUnoService("com.sun.star.bridge.UnoUrlResolver")
    RailRiskOutsideFactory = resolver.resolve("uno:" & pipe & ";urp;railrisk.Bridge")
    RailRiskOutsideFailed = False
End Sub

' The bridge of that process, or nothing if there is none or it has died.
Function RailRiskOutsideBridge() As Object
    On Error GoTo Gone
    If IsNull(RailRiskOutsideFactory) Then Exit Function
    RailRiskOutsideBridge = RailRiskOutsideFactory.createInstanceWithContext(GetDefaultContext())
Gone:
End Function

' Never kept in a variable: one call may set off another, and Basic cannot enter a method of one object twice.
Function RailRiskBridge() As Object
    Dim loader As Object, factory As Object, noKey As Object, outside As Object
    If Not RailRiskHasPython() Then
        outside = RailRiskOutsideBridge()
        If IsNull(outside) And Not RailRiskOutsideFailed Then
            RailRiskStartOutside()
            outside = RailRiskOutsideBridge()
        End If
        RailRiskBridge = outside
        Exit Function
    End If
    loader = CreateUnoService("com.sun.star.loader.Python")
    factory = loader.activate("railrisk.Bridge", "", RailRiskFolder("$(user)") & "/railrisk/component.py", noKey)
    RailRiskBridge = factory.createInstanceWithContext(GetDefaultContext())
End Function

' The result is an array even where it is one cell: within IF(range, ...), Calc keeps an array,
' and would ask for a single value again for every row.
Function RailRiskCall(functionName As String, arguments As Variant) As Variant
    Dim rows As Variant, row As Variant, r As Long, c As Long
    Dim request As New com.sun.star.beans.NamedValue
    On Error GoTo Failed
    request.Name = functionName
    request.Value = arguments
    rows = RailRiskBridge().execute(Array(request))
    Dim result(UBound(rows), UBound(rows(0))) As Variant
    For r = 0 To UBound(rows)
        row = rows(r)
        For c = 0 To UBound(row)
            result(r, c) = row(c)
        Next c
    Next r
    RailRiskCall = result
    Exit Function
Failed:
    If functionName = "RR_WHY" And RailRiskOutsideFailed Then
        RailRiskCall = "LibreOffice cannot load its Python. Start it from the menu, or from a terminal " _
            & "where no Python environment is active."
        Exit Function
    End If
    ' Basic has no error value to give. Calc shows an array of three dimensions as #VALUE!.
    Dim refused(0, 0, 0) As Variant
    RailRiskCall = refused
End Function

' LibreOffice runs this as it starts. From then on the bridge sees each spreadsheet open and close.
Sub RailRiskStart()
    ' A fault here must not put a message box in front of every document.
    On Error Resume Next
    RailRiskBridge()
End Sub
