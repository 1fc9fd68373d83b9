#include "fem/io/json_read.h"

#include "fem/io/encoding.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

enum { MAX_NESTING = 64 };

typedef struct {
    const char *at;
    Error *error;
} Reader;

static bool take(Reader *r, const char *word)
{
    r->at += strspn(r->at, " \t\r\n");
    if (strncmp(r->at, word, strlen(word)) != 0)
        return false;
    r->at += strlen(word);
    return true;
}

static bool expected(const Reader *r, const char *what)
{
    return FAIL(r->error, *r->at ? "expected %s" : "the text ends where %s should follow", what);
}

static bool skip_digits(Reader *r)
{
    const size_t count = strspn(r->at, "0123456789");
    r->at += count;
    return count > 0;
}

static bool read_number(Reader *r, double *number)
{
    const char *start = r->at;
    r->at += *r->at == '-';
    bool ok = true;
    if (*r->at == '0')
        r->at++;
    else
        ok = skip_digits(r);
    if (ok && *r->at == '.') {
        r->at++;
        ok = skip_digits(r);
    }
    if (ok && (*r->at == 'e' || *r->at == 'E')) {
        r->at += 1 + (r->at[1] == '+' || r->at[1] == '-');
        ok = skip_digits(r);
    }
    if (!ok)
        return expected(r, "a value");
    *number = strtod(start, NULL);
    return isfinite(*number) || FAIL(r->error, "a number is too large");
}

/* The four digits of \uXXXX; 0 if they are not there. */
static unsigned read_code_unit(Reader *r)
{
    char digits[5] = "";
    if (strncmp(r->at, "\\u", 2) != 0 || strspn(r->at + 2, "0123456789abcdefABCDEF") < 4)
        return 0;
    memcpy(digits, r->at + 2, 4);
    r->at += 6;
    return (unsigned)strtoul(digits, NULL, 16);
}

/* The character that an escape stands for; 0 if it is faulty, or NUL. */
static unsigned read_escape(Reader *r)
{
    static const char letters[] = "\"\\/bfnrt";
    static const char meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = r->at[1] ? strchr(letters, r->at[1]) : NULL;
    if (letter) {
        r->at += 2;
        return (unsigned char)meanings[letter - letters];
    }
    const unsigned first = read_code_unit(r);
    if (first < 0xD800 || first >= 0xE000)
        return first;
    const unsigned second = read_code_unit(r);
    const bool is_pair = first < 0xDC00 && second >= 0xDC00 && second < 0xE000;
    return is_pair ? 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00) : 0;
}

static char *write_utf8(char *to, unsigned code)
{
    static const unsigned lead[] = {0, 0xC0, 0xE0, 0xF0};
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *to++ = (char)(lead[more] | code >> 6 * more);
    for (int k = more - 1; k >= 0; k--)
        *to++ = (char)(0x80 | (code >> 6 * k & 0x3F));
    return to;
}

/* What follows the opening quote. */
static bool read_text(Reader *r, char **text)
{
    size_t span = 0;
    while (r->at[span] && r->at[span] != '"')
        span += 1 + (r->at[span] == '\\' && r->at[span + 1]);
    char *to = *text = NEW(char, span + 1);
    while (*r->at != '"') {
        const int length = utf8_length(r->at);
        if (length == 0 || (unsigned char)*r->at < ' ')
            return expected(r, "UTF-8 text and a closing quote");
        if (*r->at == '\\') {
            const unsigned code = read_escape(r);
            if (code == 0)
                return expected(r, "a valid escape");
            to = write_utf8(to, code);
        } else {
            memcpy(to, r->at, (size_t)length);
            to += length;
            r->at += length;
        }
    }
    r->at++;
    return true;
}

static bool read_value(Reader *r, JsonNode *node, int depth);

static bool read_children(Reader *r, JsonNode *node, JsonKind kind, int depth)
{
    const char *closer = kind == JSON_OBJECT ? "}" : "]";
    node->kind = kind;
    if (depth == MAX_NESTING)
        return FAIL(r->error, "the values are nested more than %d deep", MAX_NESTING);
    if (take(r, closer))
        return true;
    do {
        GROW(JsonNode, node->child, node->count);
        JsonNode *child = &node->child[node->count++];
        *child = (JsonNode){0};
        if (kind == JSON_OBJECT &&
            !((take(r, "\"") || expected(r, "a key in quotes")) && read_text(r, &child->key) &&
              (take(r, ":") || expected(r, "a colon"))))
            return false;
        if (!read_value(r, child, depth + 1))
            return false;
    } while (take(r, ","));
    return take(r, closer) || expected(r, "a comma or a closing bracket");
}

static bool read_value(Reader *r, JsonNode *node, int depth)
{
    if (take(r, "{"))
        return read_children(r, node, JSON_OBJECT, depth);
    if (take(r, "["))
        return read_children(r, node, JSON_ARRAY, depth);
    if (take(r, "null"))
        return true;
    if (take(r, "\"")) {
        node->kind = JSON_TEXT;
        return read_text(r, &node->text);
    }
    node->number = take(r, "true");
    node->kind = node->number != 0 || take(r, "false") ? JSON_BOOL : JSON_NUMBER;
    return node->kind == JSON_BOOL || read_number(r, &node->number);
}

bool json_parse(const char *text, size_t size, JsonNode *root, Error *error)
{
    Reader r = {text, error};
    *root = (JsonNode){0};
    if (read_value(&r, root, 0) && take(&r, "") &&
        (r.at == text + size || FAIL(error, "expected nothing after the value")))
        return true;
    int line = 1;
    for (const char *c = text; c < r.at; c++)
        line += *c == '\n';
    error_prepend(error, "%d: ", line);
    return false;
}

void json_node_free(JsonNode *node)
{
    for (int k = 0; k < node->count; k++)
        json_node_free(&node->child[k]);
    free(node->child);
    free(node->key);
    free(node->text);
}

const JsonNode *json_member(const JsonNode *node, const char *key, JsonKind kind)
{
    for (int k = 0; node->kind == JSON_OBJECT && k < node->count; k++)
        if (strcmp(node->child[k].key, key) == 0)
            return node->child[k].kind == kind ? &node->child[k] : NULL;
    return NULL;
}
