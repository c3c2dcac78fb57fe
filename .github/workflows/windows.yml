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
          Start-Process (Get-Item dist/*-setup.exe) /S -Wait
          $folder = "$env:LOCALAPPDATA\Programs\Chinook Desktop"
          & "$folder\chinook.exe" --version
          if ($LASTEXITCODE) { exit 1 }
          Start-Process "$folder\Uninstall.exe" "/S _?=$folder" -Wait
          if (Test-Path "$folder\chinook.exe") { exit 1 }
      - uses: actions/upload-artifact@v4
        with:
          name: chinook-desktop-windows
          path: |
            dist/*.zip
            dist/*-setup.exe
