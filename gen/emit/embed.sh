#!/bin/sh
# Prints the C file behind embedded.h, holding the files that are named as arguments.
set -eu

echo '#include "emit/embedded.h"'
index=0
for path; do
    bytes=$(od -An -v -tu1 "$path")
    echo "static const unsigned char text_${index}[] = {"
    printf '%s\n' "$bytes" | sed 's/ *\([0-9][0-9]*\)/\1,/g'
    echo '0};'
    index=$((index + 1))
done

echo 'const embedded_file embedded_files[] = {'
index=0
for path; do
    case ${path##*/} in
    tg_*) name=runtime/${path##*/runtime/} ;;
    *) name=${path##*/} ;;
    esac
    echo "{\"$name\", (const char *)text_$index},"
    index=$((index + 1))
done
echo '};'
echo "const int embedded_file_count = $#;"
