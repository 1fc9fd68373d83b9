# Makes the man page from data/help/usage.txt and the titles of docs/*.md, so that it cannot go stale.

function escape(text) {
    sub(/^ +/, "", text)
    sub(/ +$/, "", text)
    gsub(/\\/, "\\\\e", text)
    gsub(/-/, "\\\\-", text)
    return "\\&" text
}

function section(title) {
    if (title != current)
        print ".SH " title
    current = title
}

function item(term, meaning) {
    print ".TP\n.B " escape(term)
    if (meaning != "")
        print escape(meaning)
}

NR == 1 {
    print ".TH CORFEM 1 \"\" \"corfem " version "\""
    section("NAME")
    sub(/:/, " \\-")
    print
    section("SYNOPSIS")
    print ".B corfem\n.I command\n.RI [ arguments \"] [\" options ]"
    next
}

FNR < NR {
    if (FNR == 1) {
        if (current != "MANUAL") {
            section("MANUAL")
            print "The manual is inside the program."
        }
        topic = FILENAME
        gsub(/^docs\/|\.md$/, "", topic)
        item("corfem help " topic, substr($0, 3))
    }
    next
}

/^Try:/ || (current == "EXAMPLES" && NF > 0) {
    section("EXAMPLES")
    sub(/^Try:/, "")
    print ".PP\n" escape($0)
    next
}

# A command ends at two spaces, or at a bracket before a word.
/^  corfem/ {
    section("COMMANDS")
    end = match($0, /[^ ]  |\] [a-z]/) ? RSTART : length($0)
    item(substr($0, 1, end), substr($0, end + 1))
    next
}

/^  -/ {
    section("OPTIONS")
    count = split(substr($0, 3), cell, /  +/)
    for (k = 1; k < count; k += 2)
        item(cell[k], cell[k + 1])
    next
}

/^Exit status:/ {
    section("EXIT STATUS")
    print escape(substr($0, 13))
    next
}

NF > 0 {
    print ".PP\n" escape($0)
}
