# Holds each folder to the "May use:" sentence of its main header. Its arguments are all sources.
# "all of X and Y" covers their subfolders too; a semicolon ends such a list.

function folder_of(path) {
    sub(/\/?[^\/]*$/, "", path)
    return path
}

function allow(folder, sentence,    lists, list, words, word) {
    for (list = split(sentence, lists, ";"); list > 0; list--)
        for (word = split(lists[list], words, /[ ,.*]+/); word > 0; word--)
            reach[folder, words[word]] = lists[list] ~ /all of/ ? "tree" : "folder"
    is_described[folder] = 1
}

function may_use(folder, used,    top) {
    top = used
    sub(/\/.*/, "", top)
    return used == folder || reach[folder, used] != "" || reach[folder, top] == "tree"
}

/^ \* May use: / || sentence != "" {
    sentence = sentence $0
    if (/\.$/) {
        allow(folder_of(FILENAME), sentence)
        sentence = ""
    }
}

/^#include "/ && FILENAME ~ /\.h$/ {
    has_header[folder_of(FILENAME)] = 1
}

/^#include "/ {
    split($0, quoted, "\"")
    includes[FILENAME ":" FNR] = quoted[2]
}

END {
    for (folder in has_header)
        if (!is_described[folder] && ++faults)
            print folder ": no header says what it may use"
    for (place in includes) {
        folder = folder_of(place)
        while (folder != "" && !is_described[folder]) # as electro/cells, which has no header
            folder = folder_of(folder)
        if (folder != "" && !may_use(folder, folder_of(includes[place])) && ++faults)
            print place ": " folder " may not use " includes[place]
    }
    exit faults > 0
}
