name: Windows

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  test-and-build:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Test
        run: python installer/bootstrap.py test
      - name: Install NSIS
        run: choco install nsis --no-progress -y
      - name: Build the installer and the portable zip
        run: python installer/bootstrap.py build
      - name: Install, run and uninstall
        shell: pwsh
        run: |
          function Expect($code, $program, $arguments) {
            $got = (Start-Process $program $arguments -Wait -PassThru).ExitCode
            if ($got -ne $code) { throw "$program gave exit code $got, not $code" }
          }
          $setup = (Get-Item dist/*-setup.exe).FullName
          $folder = "$env:LOCALAPPDATA\Programs\Chinook Desktop"
          Expect 0 $setup /S
          & "$folder\chinook.exe" --version
          if ($LASTEXITCODE) { exit 1 }
          $window = Start-Process "$folder\chinook-desktop.exe" -PassThru
          Expect 3 $setup /S
          Expect 3 "$folder\Uninstall.exe" "/S _?=$folder"
          $window.Kill()
          $window.WaitForExit()
          Expect 0 $setup /S
          Expect 0 "$folder\Uninstall.exe" "/S _?=$folder"
          if (Test-Path "$folder\chinook.exe") { exit 1 }
      - uses: actions/upload-artifact@v4
        with:
          name: chinook-desktop-windows
          path: |
            dist/*.zip
            dist/*-setup.exe
