/* Measures a lesson's figures by the command that the student is shown, so the two
 * cannot differ. */
#include "verify/lesson/lesson.h"

#include "fem/io/text.h"
#include "linalg/memory.h"
#include "verify/data.h"
#include "verify/study/measure.h"

#include <math.h>
#include <string.h>

/* Cuts out the next word as a shell would, less its quotes. NULL at the end or at a comment. */
static char *next_word(char **rest)
{
    char *word = *rest + strspn(*rest, " \t\n\\");
    if (!*word || strchr("#>|", *word))
        return NULL;
    char *from = word;
    char *to = word;
    for (char quote = 0; *from && (quote || !strchr(" \t\n", *from)); from++)
        if (quote ? *from == quote : *from == '"' || *from == '\'')
            quote = (char)(quote ? 0 : *from);
        else
            *to++ = *from;
    *rest = from + (*from != '\0');
    *to = '\0';
    return word;
}

/* One of the lesson's own files, or else a built-in case. False if its text cannot be filled. */
static bool open_case(Lesson *lesson, const char *name, Command command, int visible, Case *c)
{
    for (const Block *file = lesson->block; file < lesson_end(lesson); file++)
        if (file->kind == BLOCK_FILE && strcmp(file->name, name) == 0) {
            char *text = block_fill(lesson, file, visible);
            if (!text)
                return false;
            *c = case_parse(name, text, strlen(text), lesson->error);
            free(text);
            return true;
        }
    *c = data_open_case(command == COMMAND_MMS ? "studies" : "cases", name, NULL, 0, lesson->error);
    return true;
}

static bool is_of(const Figure *figure, int block)
{
    return figure->kind == FIGURE_MEASURED && figure->command == block;
}

static bool measure_figures(Lesson *lesson, int block, Case *c, Command command)
{
    Question *questions = NEW(Question, lesson->figures);
    Answer *answers = NEW(Answer, lesson->figures);
    const Figure *end = lesson->figure + lesson->figures;
    int count = 0;
    for (const Figure *figure = lesson->figure; figure < end; figure++)
        if (is_of(figure, block))
            questions[count++] = (Question){figure->formula, figure->at, .even_if_failed = true};
    if (lesson->is_dry)
        case_check(c, command);
    else
        case_measure(c, command, questions, count, NULL, MONITOR_QUIET, answers);
    bool ok = !c->failed || lesson_blame(lesson, lesson->block[block].line);
    const Answer *answer = answers;
    for (Figure *figure = lesson->figure; figure < end && ok; figure++) {
        if (!is_of(figure, block))
            continue;
        if (answer->is_faulty)
            *lesson->error = answer->detail;
        ok = !answer->is_faulty || lesson_blame(lesson, figure->line);
        figure->is_known = true;
        figure->value =
            lesson->is_dry ? 1 : answer->value; /* any number lets the text be checked */
        answer++;
    }
    free(questions);
    free(answers);
    return ok;
}

/* Flags change what a command prints, and none of its numbers. */
static bool run_words(Lesson *lesson, int block, int visible, char *rest)
{
    const char *program = next_word(&rest);
    const char *verb = next_word(&rest);
    const char *subject = next_word(&rest);
    const int command = subject ? names_find(COMMAND_NAMES, verb, "command", lesson->error) : -1;
    if (command < 0 || strcmp(program, "corfem") != 0) {
        error_set(lesson->error,
                  "a @measure needs 'corfem run CASE' or 'corfem mms CASE' above it");
        return lesson_blame(lesson, lesson->block[block].line);
    }
    Case c;
    if (!open_case(lesson, subject, (Command)command, visible, &c))
        return false;
    for (const char *word = next_word(&rest); word; word = next_word(&rest))
        if (strcmp(word, "--out") == 0)
            next_word(&rest);
        else if (*word != '-' && strchr(word, '='))
            case_override(&c, word);
    const bool ok = measure_figures(lesson, block, &c, (Command)command);
    case_free(&c);
    return ok;
}

bool command_measure(Lesson *lesson, const Figure *figure)
{
    int visible = 0; /* the figures above the command's own */
    while (!is_of(&lesson->figure[visible], figure->command))
        visible++;
    char *text = block_fill(lesson, &lesson->block[figure->command], visible);
    if (text && lesson->progress && !lesson->is_dry)
        fprintf(lesson->progress, "%s: solving for %s\n", lesson->name,
                lesson->figure[visible].name);
    const bool ok = text && run_words(lesson, figure->command, visible, text);
    free(text);
    return ok;
}
