# Sourced by build and test: a fresh Wine on a virtual screen, in the folder $1, which ends with the script.

need() {
    for program in "$@"; do
        command -v "$program" >/dev/null || { echo "$program is needed. See docs/installing.md." >&2; exit 2; }
    done
}

start_wine() {
    need wine wineserver Xvfb x86_64-w64-mingw32-gcc
    export WINEPREFIX=$1/wine WINEDEBUG=-all LC_ALL=C.UTF-8
    # Wine 8's own C library lacks what numpy calls, and Python's _wmi crashes in it. It needs no .NET and no browser.
    export WINEDLLOVERRIDES='ucrtbase=n,b;_wmi.pyd,mscoree,mshtml,winemenubuilder.exe='
    unset PYTHONPATH KUNANG_HOME QT_QPA_PLATFORM
    Xvfb -displayfd 3 -screen 0 1280x800x24 3>"$1/display" 2>/dev/null &
    screen=$!
    trap 'wineserver --kill || true; kill $screen' EXIT
    until [ -s "$1/display" ]; do kill -0 $screen; sleep 0.1; done
    DISPLAY=:$(cat "$1/display")
    export DISPLAY
    windows wineboot --init >/dev/null 2>&1
    wineserver --wait
    wineserver --persistent
    windows winecfg -v win10
    # Its links to the real home folder are replaced, so that nothing is written there.
    find "$WINEPREFIX/drive_c/users" -type l -delete -exec mkdir {} \;
    # Windows 10 has this library, which extensions written in Rust call, and Wine 8 does not.
    printf 'EXPORTS\nProcessPrng=advapi32.SystemFunction036\n' >"$1/prng.def"
    add_library bcryptprimitives "$1/prng.def"
    add_library ui_settings .ci/windows/ui_settings.c
    windows reg add 'HKLM\Software\Microsoft\WindowsRuntime\ActivatableClassId\Windows.UI.ViewManagement.UISettings' \
        /v DllPath /d ui_settings.dll /f >/dev/null
}

add_library() {
    x86_64-w64-mingw32-gcc -shared -nostdlib -Wl,--entry=0 -o "$WINEPREFIX/drive_c/windows/system32/$1.dll" "$2"
}

# Runs a Windows program. Python under Wine needs pipes, and cannot use a file as its input or output.
windows() {
    : | wine "$@" 2> >(cat >&2) > >(cat)
}
