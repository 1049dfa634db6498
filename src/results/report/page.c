#include "results/report/page.h"

static const char head[] =
    "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>\n"
    "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src "
    "'unsafe-inline'\">\n"
    "<meta name='viewport' content='width=device-width'>\n<style>\n"
    "body{font:15px/1.4 sans-serif;max-width:68em;margin:2em auto;padding:0 "
    "1em;color:#222;background:#fff}\n"
    "h1{font-size:1.5em;overflow-wrap:anywhere}h2{border-bottom:1px solid #ccc;margin-top:1.6em}\n"
    "pre{background:#f5f5f5;padding:.8em;font-size:13px;white-space:pre-wrap;overflow-wrap:"
    "anywhere}\n"
    "strong{display:block;color:#a00;white-space:pre-wrap;overflow-wrap:anywhere}\n"
    "figure{display:inline-block;vertical-align:top;width:32em;max-width:100%;margin:.5em}\n"
    "figcaption{font-size:13px;overflow-wrap:anywhere}figcaption "
    "span{display:inline-block;margin-right:1em}\n"
    "svg{width:100%}svg text{font-size:12px}\n"
    "table{border-collapse:collapse;font-size:13px;display:block;overflow-x:auto}"
    "td,th{padding:.1em .8em;text-align:right;border-bottom:1px solid #ddd}\n</style>\n";

void printEscaped(Output *page, const char *text)
{
    for (; *text; text++)
        if (strchr("<>&\"'", *text))
            print(page, "&#%d;", *text);
        else
            printBytes(page, text, 1);
}

void printElement(Output *page, const char *tag, const char *text)
{
    print(page, "<%s>", tag);
    printEscaped(page, text);
    print(page, "</%s>\n", tag);
}

Output *openPage(const char *path, const char *title)
{
    Output *page = openOutput(path, NULL, (FileFormat){0});
    printBytes(page, head, strlen(head));
    printElement(page, "title", title);
    print(page, "</head><body>\n");
    printElement(page, "h1", title);
    return page;
}

void closePage(Output *page)
{
    print(page, "</body></html>\n");
    closeOutput(page);
}
