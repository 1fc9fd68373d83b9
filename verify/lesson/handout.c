/* A lesson as one page of HTML, to be printed. */
#include "verify/lesson/lesson.h"

#include "fem/io/output.h"
#include "fem/io/text.h"
#include "linalg/memory.h"
#include "verify/html.h"

#include <ctype.h>
#include <string.h>

static void write_part(FILE *file, const char *open, const char *text, size_t length,
                       const char *close)
{
    char *part = text_format("%.*s", (int)length, text);
    html_element(file, open, part, close);
    free(part);
}

/* What follows a _ or a ^: letters and digits, or anything in parentheses. Returns its length. */
static size_t write_index(FILE *file, const char *text, bool is_raised)
{
    const size_t bracket = *text == '(' && strchr(text, ')');
    size_t length = bracket ? strcspn(text + 1, ")") : 0;
    while (!bracket && isalnum((unsigned char)text[length]))
        length++;
    if (length == 0) {
        fputc(is_raised ? '^' : '_', file);
        return 0;
    }
    write_part(file, is_raised ? "<sup>" : "<sub>", text + bracket, length,
               is_raised ? "</sup>" : "</sub>");
    return length + 2 * bracket;
}

/* Text with `code`, u_h and h^(k+1), between two pieces of markup. */
static void write_prose(FILE *file, const char *open, const char *text, const char *close)
{
    fputs(open, file);
    while (*text) {
        size_t length = strcspn(text, "`_^");
        if (length > 0) {
            write_part(file, "", text, length, "");
        } else if (*text == '`') {
            length = strcspn(++text, "`");
            write_part(file, "<code>", text, length, "</code>");
            length += text[length] != '\0';
        } else {
            length = 1 + write_index(file, text + 1, *text == '^');
        }
        text += length;
    }
    fputs(close, file);
}

static void write_table(FILE *file, const char *table)
{
    char *copy = text_copy(table);
    fputs("<table>\n", file);
    for (char *rest = copy; *rest;) {
        const bool is_head = rest == copy;
        char *row = text_next_line(&rest);
        fputs("<tr>", file);
        for (const char *cell = table_next_cell(&row); cell; cell = table_next_cell(&row))
            write_prose(file, is_head ? "<th>" : "<td>", cell, is_head ? "</th>" : "</td>");
        fputs("</tr>\n", file);
    }
    fputs("</table>\n", file);
    free(copy);
}

static void write_ask(FILE *file, const Lesson *lesson, const Block *ask)
{
    char *rule = ask_rule(ask);
    char *value = ask_value(ask, ask_answer(lesson, ask));
    html_element(file, "<p class=\"ask\"><code>", ask->name, "</code> = ");
    html_element(file, "<span>", lesson->shows_answers ? value : "", "</span> ");
    write_prose(file, "<small>", ask->text, "; ");
    html_element(file, "", rule, "</small></p>\n");
    free(rule);
    free(value);
}

static void write_block(FILE *file, const Lesson *lesson, const Block *block)
{
    switch (block->kind) {
    case BLOCK_HEADING:
        write_prose(file, "<h2>", block->text, "</h2>\n");
        break;
    case BLOCK_ITEM:
        html_element(file, "<p class=\"item\"><b>", *block->name == '-' ? "•" : block->name,
                     "</b>");
        write_prose(file, "", block->text, "</p>\n");
        break;
    case BLOCK_FORMULAS:
        write_prose(file, "<div class=\"formulas\">", block->text, "</div>\n");
        break;
    case BLOCK_TABLE:
        write_table(file, block->text);
        break;
    case BLOCK_COMMAND:
        html_element(file, "<pre class=\"command\">", block->text, "</pre>\n");
        break;
    case BLOCK_FILE:
        html_element(file, "<figure><figcaption>", block->name, "</figcaption>");
        html_element(file, text_ends_with(block->name, ".ini") ? "<pre class=\"case\">" : "<pre>",
                     block->text, "</pre></figure>\n");
        break;
    case BLOCK_ASK:
        write_ask(file, lesson, block);
        break;
    default:
        write_prose(file, "<p>", block->text, "</p>\n");
    }
}

void lesson_write_handout(FILE *file, const Lesson *lesson)
{
    html_begin(file, lesson->title);
    fputs("<div class=\"lesson\">\n<p class=\"ask\">", file);
    if (!lesson->shows_answers)
        fputs("Name <span class=\"long\"></span> ", file);
    fprintf(file, "Seed %lld</p>\n", lesson->seed);
    bool is_asking = false; /* in an item with a number or a letter, which needs room to answer */
    for (const Block *block = lesson->block; block < lesson_end(lesson); block++) {
        if (!block->text)
            continue;
        if (block->kind == BLOCK_ITEM || block->kind == BLOCK_HEADING) {
            fputs(is_asking ? "<div class=\"room\"></div>\n" : "", file);
            is_asking = block->kind == BLOCK_ITEM && *block->name != '-' && !lesson->shows_answers;
        }
        write_block(file, lesson, block);
    }
    fputs("</div>\n", file);
    html_end(file);
}
