Attribute VB_Name = "HSCP"
Option Explicit

' The buttons on the Start sheet. Each finds the HSCP program and hands it this workbook through xlwings.
' Keep this file ASCII, and rebuild the templates after any change: see docs/excel.md.

Private Const MACRO_VERSION As String = "1"
Private Const WAITING As String = "Working..."
Private Const PROGRAM As String = "hscp.exe"

Private Const NOT_INSTALLED As String = "HSCP was not found on this computer. Run the HSCP installer, " & _
    "or put the portable hscp folder beside this workbook, then press the button again. " & _
    "If HSCP is somewhere else, type the full path of hscp.exe in Settings, beside Backend."
Private Const BAD_SETTING As String = "Backend in Settings does not lead to hscp.exe. " & _
    "Type its full path, such as D:\hscp\hscp.exe, with no % sign, or leave Backend blank."
Private Const NO_ANSWER As String = "HSCP stopped before it finished, so any plan here is from an " & _
    "earlier run. Open HSCP from the Windows Start menu and press Test this computer to see why. " & _
    "You can also save this workbook and choose it there."
Private Const FORBIDDEN As String = "Excel was not allowed to start HSCP, so any plan here is from an " & _
    "earlier run. Windows Defender or an antivirus may forbid Excel to start programs. " & _
    "Save this workbook, open HSCP from the Windows Start menu and choose the workbook there."
Private Const ON_A_MAC As String = "The buttons work only in Excel on Windows. " & _
    "Save this workbook, run hscp window in Terminal, and choose the workbook there."
Private Const NO_STATUS As String = "The status cell on the Start sheet is missing or protected. " & _
    "Unprotect the sheet, or save this workbook and choose it in the HSCP window."

Private isRunning As Boolean

' The rebuild replaces this line with a Public Sub for each button.

Private Sub Press(ByVal job As String)
    Dim calculationWas As Long, eventsWere As Boolean, alertsWere As Boolean, failure As String
    Dim book As Object, autoSaveWas As Boolean

    If isRunning Then Exit Sub
    If Not ShowStatus(WAITING, RGB(221, 230, 243)) Then
        MsgBox NO_STATUS, vbExclamation, "HSCP"
        Exit Sub
    End If
    isRunning = True
    calculationWas = Application.Calculation
    eventsWere = Application.EnableEvents
    alertsWere = Application.DisplayAlerts

    On Error Resume Next
    Application.EnableCancelKey = xlDisabled ' or Esc would open the debugger once HSCP returns
    Set book = ThisWorkbook ' as an Object, or an Excel that has no AutoSave would not compile this
    autoSaveWas = book.AutoSaveOn
    Err.Clear
    failure = Launch(job)
    If Err.Number <> 0 Then failure = Blame(Err.Number) & " (" & Err.Description & ")"

    ' HSCP restores these itself, unless it was killed.
    If Application.Calculation <> calculationWas Then Application.Calculation = calculationWas
    Application.EnableEvents = eventsWere
    Application.DisplayAlerts = alertsWere
    Application.ScreenUpdating = True
    Application.StatusBar = False
    If autoSaveWas Then book.AutoSaveOn = True
    isRunning = False

    If failure <> "" Then
        ShowStatus failure, RGB(251, 224, 220)
        ' With alerts off, a program is pressing the button and no one is there to close the box.
        If alertsWere Then MsgBox failure, vbExclamation, "HSCP"
    End If
End Sub

' Windows answers "permission denied", or names a policy, when it will not let Excel start a program.
Private Function Blame(ByVal code As Long) As String
    Select Case code
        Case 70, -2147024891, -2147023636, -2147024671
            Blame = FORBIDDEN
        Case Else
            Blame = NO_ANSWER
    End Select
End Function

' Runs the job. Returns what went wrong, or "" if HSCP wrote the status cell, which it does last.
Private Function Launch(ByVal job As String) As String
    Dim backend As String, typed As String

    If IsMac() Then
        Launch = ON_A_MAC
        Exit Function
    End If
    typed = BackendSetting()
    If typed <> "" Then
        backend = TypedBackend(typed)
        If backend = "" Then
            Launch = BAD_SETTING
            Exit Function
        End If
    Else
        backend = FindBackend()
    End If

    Application.StatusBar = "HSCP: starting"
    If backend <> "" Then
        RunFrozenPython backend, "button " & job & " --macro-version " & MACRO_VERSION
        If StillWaiting() Then Launch = NO_ANSWER
    ElseIf HasPython() Then
        RunPython "import runpy, sys; sys.argv[1:1] = ['button', '" & job & "', '--macro-version', '" & _
            MACRO_VERSION & "']; runpy.run_module('hscp_excel', run_name='__main__')"
        If StillWaiting() Then Launch = NOT_INSTALLED
    Else
        Launch = NOT_INSTALLED
    End If
End Function

Private Function StatusCell() As Range
    Set StatusCell = ThisWorkbook.Names("HSCP_Status").RefersToRange
End Function

Private Function ShowStatus(ByVal message As String, ByVal shade As Long) As Boolean
    On Error GoTo Failed
    StatusCell().Value = message
    StatusCell().Interior.Color = shade
    StatusCell().Font.Color = vbBlack
    ShowStatus = True
Failed:
End Function

Private Function StillWaiting() As Boolean
    StillWaiting = (CStr(StatusCell().Value) = WAITING)
End Function

' The cell to the right of "Backend" on Settings, wherever the user has moved that row.
Private Function BackendSetting() As String
    Dim settings As Worksheet, r As Long, c As Long

    On Error GoTo Missing
    Set settings = ThisWorkbook.Worksheets("Settings")
    For c = 1 To 5
        For r = 1 To 100
            If LCase$(Trim$(settings.Cells(r, c).Text)) = "backend" Then
                BackendSetting = Trim$(CStr(settings.Cells(r, c + 1).Value))
                Exit Function
            End If
        Next r
    Next c
Missing:
End Function

' xlwings puts the path between quotes in a cmd.exe line, where only a quote, a % or a line break
' could end it. So those are refused, and so is any program but ours.
Private Function TypedBackend(ByVal typed As String) As String
    If Len(typed) > 2 And Left$(typed, 1) = """" And Right$(typed, 1) = """" Then
        typed = Mid$(typed, 2, Len(typed) - 2) ' as Explorer's "Copy as path" gives it
    End If
    If InStr(typed, """") + InStr(typed, "%") + InStr(typed, vbLf) + InStr(typed, vbCr) > 0 Then Exit Function
    If LCase$(Right$(typed, Len(PROGRAM) + 1)) = "\" & PROGRAM Then
        typed = Left$(typed, Len(typed) - Len(PROGRAM))
    End If
    TypedBackend = FileIn(typed, PROGRAM)
End Function

Private Function FindBackend() As String
    Dim folders As Variant, folder As Variant

    folders = Split(InstalledFolders() & PortableFolders() & PipFolders(), "|")
    For Each folder In folders
        FindBackend = FileIn(CStr(folder), PROGRAM)
        If FindBackend <> "" Then Exit Function
    Next folder
End Function

' Each list of folders is joined with "|", which no Windows path contains.
Private Function InstalledFolders() As String
    Dim recorded As String

    On Error Resume Next ' the key is absent unless HSCP is installed
    recorded = WScript().RegRead("HKCU\Software\HSCP\InstallDir")
    On Error GoTo 0
    InstalledFolders = recorded & "|" & ExpandEnvironmentStrings("%LOCALAPPDATA%\Programs\HSCP") & "|"
End Function

Private Function PortableFolders() As String
    Dim folder As String, found As String, drive As Long

    folder = GetFullName(ThisWorkbook) ' the local path, if the workbook is on OneDrive
    Do While InStr(folder, "\") > 0
        folder = Left$(folder, InStrRev(folder, "\") - 1)
        found = found & folder & "\hscp|" & folder & "|"
    Loop
    For drive = Asc("C") To Asc("Z")
        found = found & Chr$(drive) & ":\hscp|" & Chr$(drive) & ":|"
    Next drive
    PortableFolders = found
End Function

Private Function PipFolders() As String
    Dim found As String, minor As Long

    found = Replace(ExpandEnvironmentStrings("%PATH%"), ";", "|") & "|%USERPROFILE%\.local\bin|"
    For minor = 20 To 11 Step -1
        found = found & "%LOCALAPPDATA%\Programs\Python\Python3" & minor & "\Scripts|" & _
            "%LOCALAPPDATA%\Python\pythoncore-3." & minor & "-64\Scripts|" & _
            "%APPDATA%\Python\Python3" & minor & "\Scripts|%ProgramFiles%\Python3" & minor & "\Scripts|"
    Next minor
    PipFolders = ExpandEnvironmentStrings(found)
End Function

Private Function HasPython() As Boolean
    Dim folders As Variant, folder As Variant

    HasPython = True
    If GetConfig("INTERPRETER_WIN") <> "" Then Exit Function
    folders = Split(ExpandEnvironmentStrings("%PATH%"), ";")
    For Each folder In folders
        ' Every Windows has a python.exe in WindowsApps, which only offers to install Python.
        If InStr(LCase$(folder), "\windowsapps") = 0 Then
            If FileIn(CStr(folder), "python.exe") <> "" Then Exit Function
        End If
    Next folder
    HasPython = False
End Function

' The file's full path, or "" if it is not there. xlwings can only start a program by an absolute path.
Private Function FileIn(ByVal folder As String, ByVal fileName As String) As String
    Dim isThere As Boolean

    If Right$(folder, 1) <> "\" Then folder = folder & "\"
    If Mid$(folder, 2, 2) <> ":\" And Left$(folder, 2) <> "\\" Then Exit Function
    On Error Resume Next
    ' This sees names in any script, where VBA's own test sees only those of the system's code page.
    isThere = CreateObject("Scripting.FileSystemObject").FileExists(folder & fileName)
    If Err.Number <> 0 Then isThere = xlwings.FileExists(folder & fileName)
    On Error GoTo 0
    If isThere Then FileIn = folder & fileName
End Function

Private Function IsMac() As Boolean
    IsMac = (InStr(Application.OperatingSystem, "Macintosh") > 0)
End Function
