; A per-user installer that needs no administrator. installer/build.py supplies VERSION, FILES, NOTICES, ICON, REMOVE, OUTPUT.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor zlib
AllowSkipFiles off ; a file that cannot be written stops the install, with exit code 2

!include "LogicLib.nsh"
!include "MUI2.nsh"
!define NAME "Chinook Desktop"
!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\ChinookDesktop"
!define SHORTCUT "$SMPROGRAMS\${NAME}.lnk"
!define UNINSTALLER "$INSTDIR\Uninstall.exe"
!define EXIT_FAILED 2
!define EXIT_RUNNING 3
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\chinook-desktop.exe"

Name "${NAME} ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\${NAME}"

!insertmacro MUI_PAGE_LICENSE "${NOTICES}"
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

!macro Fail MESSAGE
  MessageBox MB_OK|MB_ICONSTOP "${MESSAGE}" /SD IDOK
  SetErrorLevel ${EXIT_FAILED}
  Abort "${MESSAGE}"
!macroend

; Most instructions only set the error flag when they fail, and it stays set until it is read or cleared.
!macro FailOnError MESSAGE
  ${If} ${Errors}
    !insertmacro Fail "${MESSAGE}"
  ${EndIf}
!macroend

; A file that is already gone is not an error.
!macro Remove FILE
  ClearErrors
  Delete "${FILE}"
  ${If} ${Errors}
    StrCpy $R0 "${FILE}"
    Call un.CannotRemove
  ${EndIf}
!macroend

; Windows refuses to open a running program for writing, with a sharing violation (32). Nothing is written.
!macro WaitUntilClosed PROGRAM
  ${Do}
    ; GENERIC_WRITE, every kind of sharing, OPEN_EXISTING
    System::Call 'kernel32::CreateFileW(w "$INSTDIR\${PROGRAM}", i 0x40000000, i 7, p 0, i 3, i 0, p 0) p .r0 ?e'
    Pop $1
    ${If} $0 P<> -1
      System::Call 'kernel32::CloseHandle(p r0)'
      ${Break}
    ${ElseIf} $1 <> 32
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
        "${NAME} is running (${PROGRAM}).$\n$\nSave your work and close it, then choose Retry." /SD IDCANCEL IDRETRY`
      SetErrorLevel ${EXIT_RUNNING}
      Abort "${NAME} is still running, so nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

!macro WaitUntilBothClosed
  !insertmacro WaitUntilClosed "chinook-desktop.exe"
  !insertmacro WaitUntilClosed "chinook.exe"
!macroend

Function un.CannotRemove
  !insertmacro Fail "Could not delete $R0. Close any program that is using it, then uninstall again."
FunctionEnd

Section
  !insertmacro WaitUntilBothClosed

  ; An earlier version's libraries must not mix with these.
  ${If} ${FileExists} "${UNINSTALLER}"
    ClearErrors
    ExecWait '"${UNINSTALLER}" /S _?=$INSTDIR' $0
    ${If} ${Errors}
    ${OrIf} $0 <> 0
      !insertmacro Fail "Could not remove the earlier version. Close any program that is using $INSTDIR, or move \
        your own files out of that folder and delete it. Then install again."
    ${EndIf}
  ${EndIf}

  ClearErrors
  SetOutPath "$INSTDIR"
  !insertmacro FailOnError "Could not make the folder $INSTDIR."
  ; First, so that an install that stops part way can be removed.
  WriteUninstaller "${UNINSTALLER}"
  !insertmacro FailOnError "Could not write ${UNINSTALLER}."
  File /r "${FILES}"
  !insertmacro FailOnError "Could not copy every file to $INSTDIR."
  CreateShortcut "${SHORTCUT}" "$INSTDIR\chinook-desktop.exe"
  !insertmacro FailOnError "Could not make the Start menu entry ${SHORTCUT}."
  WriteRegStr HKCU "${KEY}" "DisplayName" "${NAME}"
  WriteRegStr HKCU "${KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${KEY}" "DisplayIcon" "$INSTDIR\chinook-desktop.exe"
  WriteRegStr HKCU "${KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${KEY}" "UninstallString" '"${UNINSTALLER}"'
  WriteRegDWORD HKCU "${KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${KEY}" "NoRepair" 1
  !insertmacro FailOnError "Could not add ${NAME} to Windows' list of installed apps."
SectionEnd

Section "Uninstall"
  !insertmacro WaitUntilBothClosed

  ; Only the files that were installed, so that anything a user saved in the folder stays. That is also why a folder
  ; that cannot be removed is not an error.
  !include "${REMOVE}"
  !insertmacro Remove "${SHORTCUT}"

  ; The registry entry and the uninstaller go last, so that a failed uninstall can be run again.
  DeleteRegKey HKCU "${KEY}"
  ; The error flag cannot tell a key that was already gone from one that is protected, so ask: 2 is "not found".
  System::Call 'advapi32::RegOpenKeyExW(p 0x80000001, w "${KEY}", i 0, i 1, *p .r1) i .r0'
  ${If} $0 <> 2
    !insertmacro Fail "Could not remove ${NAME} from Windows' list of installed apps."
  ${EndIf}
  ; With _?= the uninstaller runs in place, and cannot delete itself.
  ${If} $EXEPATH != "${UNINSTALLER}"
    !insertmacro Remove "${UNINSTALLER}"
  ${EndIf}
  RMDir "$INSTDIR"
SectionEnd
