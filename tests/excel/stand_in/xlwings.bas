Attribute VB_Name = "xlwings"
Option Explicit

' Stands in for xlwings' module, which LibreOffice cannot compile. The sheet Machine describes a Windows
' computer, one fact a row: its kind in column A and its text in column B. Calls are recorded in D1:D2.

Private Function Fact(ByVal kind As String) As String
    Dim r As Long

    For r = 1 To 4
        With ThisWorkbook.Worksheets("Machine")
            If .Cells(r, 1).Text = kind Then Fact = .Cells(r, 2).Text
        End With
    Next r
End Function

Private Sub Started(ByVal program As String, ByVal arguments As String)
    ThisWorkbook.Worksheets("Machine").Range("D1").Value = program
    ThisWorkbook.Worksheets("Machine").Range("D2").Value = arguments
    If Fact("backend") = "forbidden" Then Err.Raise 70
    If Fact("backend") = "broken" Then Err.Raise 53
    If Fact("backend") = "killed" Then
        Application.Calculation = xlCalculationManual
    Else
        ThisWorkbook.Names("HSCP_Status").RefersToRange.Value = "Finished"
    End If
End Sub

Public Function RunFrozenPython(Executable As String, Optional Args As String)
    Started Executable, Args
End Function

Public Function RunPython(PythonCommand As String)
    Started "python", PythonCommand
End Function

Function FileExists(ByVal FileSpec As String) As Boolean
    FileExists = (FileSpec = Fact("file") Or FileSpec = Fact("other file"))
End Function

Function GetConfig(configKey As String) As Variant
    GetConfig = ""
End Function

Function GetFullName(wb As Object) As String
    GetFullName = Fact("workbook")
End Function

Function ExpandEnvironmentStrings(ByVal s As String)
    s = Replace(s, "%LOCALAPPDATA%", "C:\Users\u\AppData\Local")
    ExpandEnvironmentStrings = Replace(s, "%PATH%", "C:\Windows;.;" & Fact("path"))
End Function

Function WScript(Optional CreateNew As Boolean) As Object
    Dim store As New Registry

    store.InstallDir = Fact("registry")
    Set WScript = store
End Function
