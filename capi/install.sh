#!/bin/sh
# The second half of `make install`: copies the libraries from the folder $1, as version $2 of the
# binary interface, and describes them to pkg-config. The Makefile exports the places.
set -eu
built=$1 abi=$2
if [ ! -f "$built/libuproar_capi.a" ]; then
    echo "The library is not built. Run make without sudo first, with the same TARGET." >&2
    exit 1
fi

absolute() {
    case $1 in
        /* | "") printf '%s\n' "$1" ;;
        *) printf '%s\n' "$PWD/$1" ;;
    esac
}
prefix=$(absolute "${PREFIX?}") libdir=$(absolute "${LIBDIR?}") includedir=$(absolute "${INCLUDEDIR?}")
lib=${DESTDIR:-}$libdir include=${DESTDIR:-}$includedir

install -d "$include" "$lib/pkgconfig"
install -m 644 uproar.h "$include"
install -m 644 "$built/libuproar_capi.a" "$lib/libuproar.a"
# Some targets, such as firmware and musl, have no shared library.
if [ -f "$built/libuproar_capi.so" ]; then
    install -m 755 "$built/libuproar_capi.so" "$lib/libuproar.so.$abi"
    ln -sf "libuproar.so.$abi" "$lib/libuproar.so"
elif [ -f "$built/libuproar_capi.dylib" ]; then
    install -m 755 "$built/libuproar_capi.dylib" "$lib/libuproar.$abi.dylib"
    "${INSTALL_NAME_TOOL:-install_name_tool}" -id "$libdir/libuproar.$abi.dylib" "$lib/libuproar.$abi.dylib"
    ln -sf "libuproar.$abi.dylib" "$lib/libuproar.dylib"
fi

escaped() {
    printf '%s\n' "$1" | sed 's/[[:blank:]\\#"'\'']/\\&/g'
}

# A path within the prefix is written in terms of it, so that pkg-config can move them together.
place() {
    case $1 in
        "$prefix"/*) escaped "\${prefix}${1#"$prefix"}" ;;
        *) escaped "$1" ;;
    esac
}

# The C compiler adds its own runtime, and for -static that is not libgcc_s.
needed=$(sed -n 's/.*"message":"native-static-libs: \([^"]*\)".*/\1/p' "$built/messages.json" | sed 's/-lgcc_s *//g')

cat >"$lib/pkgconfig/uproar.pc" <<END
prefix=$(escaped "$prefix")
libdir=$(place "$libdir")
includedir=$(place "$includedir")

Name: uproar
Description: Roaring bitmaps: compressed sets of integers
Version: $(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
Cflags: -I\${includedir}
Libs: -L\${libdir} -luproar
Libs.private: $needed
END
chmod 644 "$lib/pkgconfig/uproar.pc"
