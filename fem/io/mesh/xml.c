#include "fem/io/mesh/xml.h"

#include "linalg/memory.h"

#include <stdio.h>
#include <string.h>

static const char SPACE[] = " \t\r\n";

/* The > that closes a tag, which is not one between quotes; NULL if there is none. */
static const char *find_end(const char *at)
{
    for (char quote = '\0'; *at; at++) {
        if (*at == '>' && !quote)
            return at;
        if (*at == quote)
            quote = '\0';
        else if (!quote && (*at == '"' || *at == '\''))
            quote = *at;
    }
    return NULL;
}

bool xml_next(Scanner *in, XmlTag *tag)
{
    while (scan_find(in, "<")) {
        const char *start = in->at + 1;
        if (strncmp(start, "!--", 3) == 0) {
            if (!scan_find(in, "-->"))
                return false;
            continue;
        }
        const char *end = find_end(start);
        if (!end)
            return false;
        in->at = end + 1;
        if (*start == '?' || *start == '!')
            continue;
        *tag = (XmlTag){.end = end, .is_closing = *start == '/', .is_empty = end[-1] == '/'};
        start += tag->is_closing;
        const size_t length = strcspn(start, " \t\r\n/>");
        if (length < sizeof tag->name)
            memcpy(tag->name, start, length);
        tag->attributes = start + length;
        return true;
    }
    return false;
}

/* Copies the character that the text begins with, and returns how much of the text that took. */
static size_t take_character(const char *text, char *character)
{
    static const char *const entities[] = {"&lt;", "&gt;", "&amp;", "&quot;", "&apos;"};
    *character = *text;
    if (*text != '&')
        return 1;
    for (int k = 0; k < LENGTH(entities); k++)
        if (strncmp(text, entities[k], strlen(entities[k])) == 0) {
            *character = "<>&\"'"[k];
            return strlen(entities[k]);
        }
    if (text[1] != '#')
        return 1;
    char *end = NULL;
    const long code = text[2] == 'x' ? strtol(text + 3, &end, 16) : strtol(text + 2, &end, 10);
    if (*end != ';' || code < 1 || code > 127)
        return 1;
    *character = (char)code;
    return end + 1 - text;
}

bool xml_attribute(const XmlTag *tag, const char *name, char *value, size_t size)
{
    value[0] = '\0';
    for (const char *at = tag->attributes; at < tag->end;) {
        const char *key = at + strspn(at, SPACE);
        const char *open = key + strcspn(key, "\"'>");
        const char *close = open < tag->end ? memchr(open + 1, *open, tag->end - open) : NULL;
        if (!close)
            return false;
        at = close + 1;
        if (strcspn(key, "= \t\r\n") != strlen(name) || strncmp(key, name, strlen(name)) != 0)
            continue;
        size_t length = 0;
        for (const char *c = open + 1; c < close && length + 1 < size;)
            c += take_character(c, &value[length++]);
        value[length] = '\0';
        return true;
    }
    return false;
}
