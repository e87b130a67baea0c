' Starting Python. Nothing here reads a workbook's sheets, name or folder.

Function GetConfig(ByVal wanted As String, Optional ByVal otherwise As String = "") As String
    Dim file As Long, key As String, entry As String
    GetConfig = otherwise
    file = FreeFile
    On Error GoTo unreadable
    #If Mac Then
        Open Environ("HOME") & "/.riada/riada.conf" For Input As #file
    #Else
        Open Environ("USERPROFILE") & "\.riada\riada.conf" For Input As #file
    #End If
    Do While Not EOF(file)
        Input #file, key, entry
        If key = wanted Then GetConfig = entry
    Loop
unreadable:
    Close #file
End Function

Private Function RiadaPython(ByVal key As String) As String
    RiadaPython = GetConfig(key)
    If RiadaPython = "" Then Err.Raise 1000, Description:={{NOT_INSTALLED}}
End Function

' -P keeps the current folder, which may be a received workbook's, off Python's path.
Function XLPyCommand() As String
    XLPyCommand = Environ("ComSpec") & " /K """"" & RiadaPython("INTERPRETER_WIN") & """ -B -P -c """ & _
        RiadaPreamble() & "import xlwings;xlwings.serve('$(CLSID)')"""""
End Function

Private Function RiadaPreamble() As String
    RiadaPreamble = "import os;os.environ['RIADA_LANGUAGE']='" & {{LANGUAGE}} & "';"
End Function

Private Sub RiadaPress(ByVal action As String, ByVal choice As String)
    Dim code As String
    If (action & choice) Like "*[!a-z0-9_-]*" Then Exit Sub
    code = "import addin.macros;addin.macros.press('" & action & "','" & choice & "')"
    On Error GoTo failed
    #If Mac Then
        Dim outcome As String
        outcome = AppleScriptTask("xlwings-" & XLWINGS_VERSION & ".applescript", "VbaHandler", _
            "false|'" & RiadaPython("INTERPRETER_MAC") & "' -P|" & RiadaPreamble() & code & "|riada.xlam|" & _
            Left(Application.Path, Len(Application.Path) - 4) & "|" & Environ("HOME") & "/riada.log")
    #Else
        ' Python watches for Esc; VBA must not break on it too.
        Application.EnableCancelKey = xlDisabled
        XLPy.SetAttr XLPy.Module("xlwings._xlwindows"), "BOOK_CALLER", ThisWorkbook
        XLPy.Exec "" & code
    #End If
    Exit Sub
failed:
    MsgBox {{NO_PYTHON}} & vbLf & Err.Description, vbCritical, "Riada"
End Sub
