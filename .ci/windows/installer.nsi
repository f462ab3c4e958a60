; Installs Kunang and its own Python for one user. .ci/windows/build defines the names in capitals that are not here.

Unicode true
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor ${COMPRESSOR}

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include Win\COM.nsh
!include Win\Propkey.nsh

!define PYTHON "$INSTDIR\kunang-python"
!define ARGUMENTS "-I -m app"
!define SHORTCUT "$SMPROGRAMS\Kunang.lnk"
!define CLASSES "Software\Classes"
!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Kunang"

Name Kunang
OutFile "${OUTPUT}"
BrandingText "Kunang ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\Kunang"
InstallDirRegKey HKCU "${ENTRY}" InstallLocation

!define MUI_ICON "${FILES}/kunang.ico"
!define MUI_UNICON "${FILES}/kunang.ico"
!define MUI_WELCOMEPAGE_TEXT "Kunang plans a wholesaler's deliveries, purchases and prices.$\n$\nIt is installed for you \
    alone, and needs no administrator. Any projects that you have stay as they are."
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_TEXT "Open Kunang"
!define MUI_FINISHPAGE_RUN_FUNCTION OpenKunang
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Kunang will be removed. Your projects and their backups stay where they are."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A running Kunang holds its Python, which then cannot be opened for writing. Half of it would be removed.
!macro RemovePython
    ${DoWhile} ${FileExists} "${PYTHON}\python3.dll"
        ClearErrors
        FileOpen $0 "${PYTHON}\python3.dll" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Kunang is open. Close it, then click Retry." \
            /SD IDCANCEL IDRETRY`
            Abort "Kunang is open. Nothing was changed."
        ${EndIf}
    ${Loop}
    RMDir /r "${PYTHON}"
!macroend

!macro RefreshIcons
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
    ${IfNot} ${AtLeastWin10}
        MessageBox MB_OK|MB_ICONSTOP "Kunang needs Windows 10 or later." /SD IDOK
        Abort
    ${EndIf}
FunctionEnd

Function OpenKunang
    Exec '"${PYTHON}\pythonw.exe" ${ARGUMENTS}'
FunctionEnd

; Gives the shortcut the name that the window gives itself, so that pinning the window to the taskbar pins the shortcut.
Function NameShortcut
    !insertmacro ComHlpr_CreateInProcInstance ${CLSID_ShellLink} ${IID_IPersistFile} r0 ""
    ${If} $0 P<> 0
        ${IPersistFile::Load} $0 '("${SHORTCUT}", 2)'
        ${IUnknown::QueryInterface} $0 '("${IID_IPropertyStore}", .r1)'
        ${If} $1 P<> 0
            System::Call '*${SYSSTRUCT_PROPERTYKEY}(${PKEY_AppUserModel_ID})p.r2'
            System::Call '*(&w7 "Kunang")p.r3'
            System::Call '*${SYSSTRUCT_PROPVARIANT}(${VT_LPWSTR},,p r3)p.r4'
            ${IPropertyStore::SetValue} $1 '($2, $4)'
            ${IPropertyStore::Commit} $1 ""
            ${IUnknown::Release} $1 ""
            ${IPersistFile::Save} $0 '("${SHORTCUT}", 1)'
        ${EndIf}
        ${IUnknown::Release} $0 ""
    ${EndIf}
FunctionEnd

Section
    !insertmacro RemovePython
    SetOutPath "$INSTDIR"
    File /r "${FILES}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"

    SetOutPath "$DOCUMENTS" ; where the shortcut starts
    CreateShortcut "${SHORTCUT}" "${PYTHON}\pythonw.exe" "${ARGUMENTS}" "$INSTDIR\kunang.ico" 0 SW_SHOWNORMAL "" \
        "Plan deliveries, purchases and prices"
    Call NameShortcut

    WriteRegStr HKCU "${CLASSES}\.kunang" "" Kunang.Project
    WriteRegStr HKCU "${CLASSES}\Kunang.Project" "" "Kunang project"
    WriteRegStr HKCU "${CLASSES}\Kunang.Project\DefaultIcon" "" "$INSTDIR\kunang.ico"
    WriteRegStr HKCU "${CLASSES}\Kunang.Project\shell\open" FriendlyAppName Kunang
    WriteRegStr HKCU "${CLASSES}\Kunang.Project\shell\open\command" "" '"${PYTHON}\pythonw.exe" ${ARGUMENTS} "%1"'
    !insertmacro RefreshIcons

    WriteRegStr HKCU "${ENTRY}" DisplayName Kunang
    WriteRegStr HKCU "${ENTRY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${ENTRY}" DisplayIcon "$INSTDIR\kunang.ico"
    WriteRegStr HKCU "${ENTRY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${ENTRY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegDWORD HKCU "${ENTRY}" EstimatedSize ${INSTALLED_KB}
    WriteRegDWORD HKCU "${ENTRY}" NoModify 1
    WriteRegDWORD HKCU "${ENTRY}" NoRepair 1
SectionEnd

; Removes only what was installed, and the compiled kernels, by name. A project that was saved beside them stays.
Section Uninstall
    !insertmacro RemovePython
    Delete "$INSTDIR\kunang.cmd"
    Delete "$INSTDIR\kunang.ico"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    RMDir /r "$LOCALAPPDATA\kunang\kunang\Cache\kernels"
    Delete "${SHORTCUT}"
    DeleteRegKey HKCU "${CLASSES}\.kunang"
    DeleteRegKey HKCU "${CLASSES}\Kunang.Project"
    DeleteRegKey HKCU "${ENTRY}"
    !insertmacro RefreshIcons
SectionEnd
