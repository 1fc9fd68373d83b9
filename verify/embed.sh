#!/bin/sh
# Prints the C source of DATA_FILES (verify/data.h) for the files named as arguments.
set -eu
echo '#include "verify/data.h"'
count=0
for file in "$@"; do
    echo "static const unsigned char text${count}[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
    count=$((count + 1))
done
echo 'const DataFile DATA_FILES[] = {'
count=0
for file in "$@"; do
    folder=${file%/*}
    name=${file##*/}
    echo "{\"${folder##*/}\", \"${name%.*}\", (const char *)text$count},"
    count=$((count + 1))
done
echo '{0}};'
