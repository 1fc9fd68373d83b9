#include "verify/html.h"

#include "fem/io/output.h"
#include "verify/data.h"

void html_element(FILE *file, const char *open, const char *text, const char *close)
{
    fputs(open, file);
    output_xml_text(file, text);
    fputs(close, file);
}

void html_begin(FILE *file, const char *title)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n",
          file);
    html_element(file, "<title>", title, "</title>\n");
    fprintf(file, "<style>\n%s</style>\n</head>\n<body>\n", data_find("page", "style")->text);
    html_element(file, "<h1>", title, "</h1>\n");
}

void html_end(FILE *file)
{
    fputs("</body>\n</html>\n", file);
}
