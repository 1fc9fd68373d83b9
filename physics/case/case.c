/* The text of a case: sections, keys and overrides. values.c gives it meaning. */
#include "physics/case/case.h"

#include "fem/io/encoding.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MAX_SECTIONS = 2000, MAX_KEYS = 2000 };

static void fail_at(Case *c, int line)
{
    if (line > 0)
        error_prepend(c->error, "%s:%d: ", c->path, line);
    else
        error_prepend(c->error, line == 0 ? "%s (command line): " : "%s: ", c->path);
    c->failed = true;
}

void case_blame(Case *c, const Section *section, const char *key)
{
    const Entry *entry = key ? section_entry(section, key) : NULL;
    if (*section->kind)
        error_prepend(c->error, "[%s%s%.80s]%s%.80s: ", section->kind, *section->name ? " " : "",
                      section->name, entry ? " " : "", entry ? entry->key : "");
    fail_at(c, entry ? entry->line : section->line);
}

void case_fail(Case *c, const Section *section, const char *key, const char *format, ...)
{
    if (c->failed)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(c->error->message, sizeof c->error->message, format, arguments);
    va_end(arguments);
    case_blame(c, section, key);
}

static Section *find_section(const Case *c, const char *kind, const char *name)
{
    for (Section *s = c->section; s && s < c->section + c->count; s++)
        if (names_equal(s->kind, kind) && names_equal(s->name, name))
            return s;
    return NULL;
}

const Section *case_section(const Case *c, const char *kind)
{
    static const Section empty = {.kind = "", .name = "", .line = -1};
    const Section *section = find_section(c, kind, "");
    return section ? section : &empty;
}

const Entry *section_entry(const Section *section, const char *key)
{
    for (int k = 0; k < section->count; k++)
        if (names_equal(section->entry[k].key, key))
            return &section->entry[k];
    return NULL;
}

static Section *open_section(Case *c, const char *kind, const char *name, int line)
{
    Section *section = find_section(c, kind, name);
    if (section)
        return section;
    GROW(Section, c->section, c->count);
    c->section[c->count] = (Section){text_copy(kind), text_copy(name), line, 0, NULL};
    return &c->section[c->count++];
}

static void add_entry(Section *section, const char *key, const char *value, int line)
{
    GROW(Entry, section->entry, section->count);
    section->entry[section->count++] = (Entry){text_copy(key), text_copy(value), line};
}

/* "a b", 'a b' and the same in curly quotes are a b. */
static char *unquote(char *text)
{
    static const char *const pairs[][2] = {
        {"\"", "\""}, {"'", "'"}, {"\xE2\x80\x98", "\xE2\x80\x99"}};
    text = text_trim(text);
    for (int k = 0; k < LENGTH(pairs); k++) {
        const size_t width = strlen(pairs[k][0]);
        if (strncmp(text, pairs[k][0], width) == 0 && text_ends_with(text + width, pairs[k][1])) {
            text[strlen(text) - width] = '\0';
            return text + width;
        }
    }
    return text;
}

/* An apostrophe opens a quotation only at the start of a word. */
static void cut_comment(char *line)
{
    char quote = 0;
    for (char *c = line; *c; c++) {
        if (quote) {
            quote = (char)(*c == quote ? 0 : quote);
        } else if (*c == '"' || (*c == '\'' && c > line && strchr(" \t=(,", c[-1]))) {
            quote = *c;
        } else if (*c == '#' || *c == ';') {
            *c = '\0';
            return;
        }
    }
}

/* A word processor turns the hyphen of a key into a dash. */
static char *straighten_dashes(char *key)
{
    char *plain = text_plain(key);
    if (!strpbrk(plain, "^ ") && strchr(plain, '-') && strlen(plain) < strlen(key))
        memcpy(key, plain, strlen(plain) + 1);
    free(plain);
    return key;
}

static bool parse_heading(Case *c, char *text, int line, Section **section)
{
    if (text[strlen(text) - 1] != ']')
        return FAIL(c->error, "a section's heading must end with ], as in [material]");
    if (c->count == MAX_SECTIONS)
        return FAIL(c->error, "a case may have at most %d sections", MAX_SECTIONS);
    text[strlen(text) - 1] = '\0';
    char *kind = text_trim(text + 1);
    char *name = kind + strcspn(kind, " \t");
    if (*name)
        *name++ = '\0';
    *section = open_section(c, kind, unquote(name), line);
    return true;
}

static bool parse_entry(Case *c, char *text, int line, Section *section)
{
    char *equals = strchr(text, '=');
    if (!equals || equals == text)
        return FAIL(c->error, "expected 'key = value' or '[section]' but found '%.60s'", text);
    *equals = '\0';
    const char *key = straighten_dashes(unquote(text));
    const char *value = unquote(equals + 1);
    if (!section)
        return FAIL(c->error,
                    "'%.60s' stands before any section; put a heading such as "
                    "[problem] above it",
                    key);
    if (!*value)
        return FAIL(c->error, "'%.60s' has no value; give one or remove the line", key);
    const Entry *earlier = section_entry(section, key);
    if (earlier)
        return FAIL(c->error, "'%.60s' is given twice, here and on line %d; remove one", key,
                    earlier->line);
    if (section->count == MAX_KEYS)
        return FAIL(c->error, "a section may have at most %d keys", MAX_KEYS);
    add_entry(section, key, value, line);
    return true;
}

/* Cuts the next line out of the text, less its comment. A line that ends with a backslash
 * goes on. */
static char *take_line(char **next, int *lines)
{
    char *start = *next;
    char *end = start;
    for (bool goes_on = true; goes_on && **next; ++*lines) {
        char *piece = *next;
        char *stop = piece + strcspn(piece, "\n");
        *next = stop + (*stop != '\0');
        *stop = '\0';
        cut_comment(piece);
        piece = text_trim(piece);
        const size_t length = strlen(piece);
        goes_on = length > 0 && piece[length - 1] == '\\';
        memmove(end, piece, length - goes_on);
        end += length - goes_on;
    }
    *end = '\0';
    return text_trim(start);
}

Case case_parse(const char *path, const char *text, size_t size, Error *error)
{
    Case c = {.path = text_copy(path), .error = error};
    char *copy = text_decode(text, size);
    if (!copy) {
        error_set(error, "this is not a plain text file; save the case as UTF-8");
        fail_at(&c, -1);
        return c;
    }
    Section *section = NULL;
    char *next = copy;
    for (int lines = 0; *next && !c.failed;) {
        const int line = lines + 1;
        char *start = take_line(&next, &lines);
        if (*start && !(*start == '[' ? parse_heading(&c, start, line, &section)
                                      : parse_entry(&c, start, line, section)))
            fail_at(&c, line);
    }
    free(copy);
    return c;
}

static void replace_entry(Section *section, const char *key, const char *value)
{
    Entry *entry = (Entry *)section_entry(section, key);
    if (!entry) {
        if (*value)
            add_entry(section, key, value, 0);
        return;
    }
    free(entry->value);
    entry->value = *value ? text_copy(value) : NULL;
    entry->line = 0;
    if (!*value) {
        free(entry->key);
        memmove(entry, entry + 1, (section->entry + --section->count - entry) * sizeof *entry);
    }
}

/* section.key or section.name.key, cut up in a copy that starts at kind. */
typedef struct {
    char *kind;
    const char *name;
    const char *key; /* NULL if there is no dot */
} Address;

static Address split_address(const char *text)
{
    Address address = {text_copy(text), "", NULL};
    char *last_dot = strrchr(address.kind, '.');
    if (last_dot) {
        *last_dot = '\0';
        address.key = text_trim(last_dot + 1);
    }
    char *first_dot = strpbrk(address.kind, ". ");
    if (first_dot) {
        *first_dot = '\0';
        address.name = first_dot + 1;
    }
    return address;
}

void case_set(Case *c, const char *address, const char *value)
{
    const Address a = split_address(address);
    if (a.key) {
        replace_entry(open_section(c, a.kind, a.name, 0), a.key, value);
    } else if (!c->failed) {
        error_set(c->error,
                  "'%.60s' names no section; write section.key=value, as in "
                  "problem.degree=2 or boundary.endo.pressure=\"1 kPa\"",
                  address);
        fail_at(c, 0);
    }
    free(a.kind);
}

const Entry *case_lookup(const Case *c, const char *address)
{
    const Address a = split_address(address);
    const Section *section = a.key ? find_section(c, a.kind, a.name) : NULL;
    const Entry *entry = section ? section_entry(section, a.key) : NULL;
    free(a.kind);
    return entry;
}

void case_override(Case *c, const char *assignment)
{
    char *address = text_decode(assignment, strlen(assignment));
    char *value = address + strcspn(address, "=");
    if (*value)
        *value++ = '\0';
    case_set(c, text_trim(address), unquote(value));
    free(address);
}

static bool is_listed(const char *const *kinds, const char *kind)
{
    while (*kinds && !names_equal(*kinds, kind))
        kinds++;
    return *kinds;
}

Case case_copy(const Case *c)
{
    return case_copy_sections(c, NULL);
}

Case case_copy_sections(const Case *c, const char *const *kinds)
{
    Case copy = {.path = text_copy(c->path), .error = c->error, .failed = c->failed};
    for (int k = 0; k < c->count; k++) {
        const Section *from = &c->section[k];
        if (kinds && !is_listed(kinds, from->kind))
            continue;
        Section *to = open_section(&copy, from->kind, from->name, from->line);
        for (int e = 0; e < from->count; e++)
            add_entry(to, from->entry[e].key, from->entry[e].value, from->entry[e].line);
    }
    return copy;
}

void case_free(Case *c)
{
    for (int k = 0; k < c->count; k++) {
        Section *section = &c->section[k];
        for (int e = 0; e < section->count; e++) {
            free(section->entry[e].key);
            free(section->entry[e].value);
        }
        free(section->entry);
        free(section->kind);
        free(section->name);
    }
    free(c->section);
    free(c->path);
    formulas_free(c->scope.formulas);
    scope_free(&c->scope);
}
