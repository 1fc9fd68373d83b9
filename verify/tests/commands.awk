# Finds the commands of a page, or of a printed lesson. For each it prints
#
#   line <tab> run or check <tab> the exit status that is expected <tab> the command

# A template's optional parts are taken, with the first of each choice.
function example(command) {
    gsub(/\[[a-z.]*key=value \.\.\.\]| \.\.\./, "", command)
    gsub(/\\?\|[A-Za-z]+/, "", command)
    gsub(/\[|\]/, "", command)
    return command
}

function emit(line, how, command,    status) {
    status = match(command, /# .*exit status [0-9]/) ? substr(command, RSTART + RLENGTH - 1, 1) : 0
    if (command ~ /# long/)
        how = "check"
    sub(/^ +/, "", command)
    sub(/ +# .*/, "", command)
    if (command ~ /[ [](CASE|STUDY|ID|NAME|TOPIC|SHAPE|FILE|FORM|DIR|N|K)([^A-Za-z=]|$)/) {
        how = "check"
        command = example(command)
    }
    print line "\t" how "\t" (how == "run" ? status : 0) "\t" command
}

# Code in backticks may go on in the next line of its paragraph.
function scan(text,    parts, count, k) {
    count = split(text, parts, "`")
    for (k = 1; k <= count; k++) {
        if (k > 1 && is_code && code ~ /^(\.\/)?corfem |^make( |$)/)
            emit(NR, "check", code)
        if (k > 1) {
            is_code = !is_code
            code = ""
        }
        code = code (k == 1 ? " " : "") parts[k]
    }
}

/^```/ { is_fenced = !is_fenced; next }
/^ *$/ { is_code = 0; next }

is_fenced || /^    / {
    line = NR
    command = $0
    while (command ~ /\\$/ && (getline more) > 0)
        command = substr(command, 1, length(command) - 1) more
    if (command ~ /^ *[a-z]+="[^"]*"$/)
        variables = variables command "; "
    else if (sub(/^ *\$ /, "", command) || command ~ /^ *(make( |$)|printf )/ ||
             command ~ /^ *([^#]*(; do|&&) )?(\.\/)?corfem /)
        emit(line, "run", variables command)
    next
}

{ scan($0) }
