#include "dictionary/tables/spreadsheet.h"

#include <math.h>
#include <stdlib.h>

#include "core/memory.h"

enum { LONGEST_NUMBER = 64, ROWS_SAMPLED = 200 };

// The bytes of the UTF-8 character at c, or 0 if it is not one.
static int characterLength(const unsigned char *c)
{
    const int length = *c < 0x80 ? 1 : *c < 0xc2 ? 0 : *c < 0xe0 ? 2 : *c < 0xf0 ? 3 : 4;
    for (int i = 1; i < length; i++)
        if ((c[i] & 0xc0) != 0x80)
            return 0;
    return length;
}

// Adds what stands at c in its plain form, and returns its length. A byte of a code page is taken
// as Latin-1: Windows' pages agree on ° and µ, and other letters only label the columns.
static size_t addPlain(Text *plain, const char *c)
{
    static const char *const swaps[][2] = {
        {"\r\n", "\n"},        {"\r", "\n"},          {"\xc2\xa0", " "},     {"\xa0", " "},
        {"\xe2\x80\xaf", " "}, {"\xe2\x80\x89", " "}, {"\xe2\x88\x92", "-"}, {"\xe2\x80\x93", "-"},
        {"\xe2\x80\x99", "'"}, {"\xe2\x80\x8b", ""},  {"\xef\xbb\xbf", ""},  {"\x1a", ""}};
    const unsigned char byte = (unsigned char)*c;
    for (int i = 0; (byte < ' ' || byte > '~') && i < COUNT(swaps); i++)
        if (startsWith(c, swaps[i][0])) {
            textAdd(plain, swaps[i][1], strlen(swaps[i][1]));
            return strlen(swaps[i][0]);
        }
    const size_t length = (size_t)characterLength((const unsigned char *)c);
    // The full-width forms of ASCII, from U+FF01, as East Asian keyboards type them.
    const int wide = length == 3 && byte == 0xef ? ((c[1] & 0x3f) << 6 | (c[2] & 0x3f)) - 0xee0 : 0;
    if (wide > ' ' && wide <= '~') {
        textAdd(plain, &(char){(char)wide}, 1);
        return length;
    }
    const char latin[] = {(char)(0xc0 | byte >> 6), (char)(0x80 | (byte & 0x3f))};
    textAdd(plain, length ? c : latin, length ? length : 2);
    return length ? length : 1;
}

static const char *plainText(Text text, const char *path)
{
    if (strlen(textOf(&text)) < text.length)
        failAt((Place){path, 0},
               "this is not a text file. If it is a workbook, save its sheet as CSV");
    Text plain = {0};
    for (const char *c = textOf(&text); *c;)
        c += addPlain(&plain, c);
    return textOf(&plain);
}

typedef struct {
    const char *at;
    int line;
    char separator;
    bool merges;
} Scanner;

static bool isBlank(char c)
{
    return c == ' ' || c == '\t';
}

static bool separates(const Scanner *scanner, char c)
{
    return c == scanner->separator || (scanner->separator == ' ' && c == '\t');
}

// The quote that closes the one at `start`, or NULL. Two together stand for one in the text.
static const char *closingQuote(const char *start)
{
    const char *c = strchr(start + 1, '"');
    while (c && c[1] == '"')
        c = strchr(c + 2, '"');
    return c;
}

static const char *takeCell(Scanner *scanner)
{
    const char *start = scanner->at;
    while (isBlank(*start) && !separates(scanner, *start))
        start++;
    const char *quote = *start == '"' ? closingQuote(start) : NULL, *end = quote ? quote : start;
    for (const char *c = start; c < end; c++)
        scanner->line += *c == '\n';
    while (*end && *end != '\n' && !separates(scanner, *end))
        end++;
    scanner->at = end;
    while (end > start && isBlank(end[-1]))
        end--;
    const bool isQuoted = quote && end == quote + 1;
    for (start += isQuoted, end -= isQuoted; start < end && isBlank(*start);)
        start++;
    while (end > start && isBlank(end[-1]))
        end--;
    return copyChars(start, (size_t)(end - start));
}

// An empty row has no cells.
static SheetRow takeRow(Scanner *scanner)
{
    SheetRow row = {.line = scanner->line++};
    for (bool isLast = false; !isLast;) {
        const char *cell = takeCell(scanner);
        if (*cell || !scanner->merges)
            APPEND(row.cells, row.nCells, cell);
        isLast = !separates(scanner, *scanner->at);
        scanner->at += *scanner->at != '\0';
    }
    while (row.nCells > 0 && !*row.cells[row.nCells - 1])
        row.nCells--;
    return row;
}

// A row of nothing but numbers counts double.
static int scoreOf(Scanner scanner)
{
    const MemoryMark mark = memoryMark();
    int score = 0;
    while (*scanner.at && scanner.line <= ROWS_SAMPLED) {
        const SheetRow row = takeRow(&scanner);
        int nFilled = 0;
        for (int i = 0; i < row.nCells; i++)
            nFilled += *row.cells[i] != '\0';
        const int nNumbers = countNumbers(&row);
        score += nNumbers < 2 ? 0 : 1 + (nNumbers == nFilled);
    }
    releaseSince(mark);
    return score;
}

Spreadsheet parseSpreadsheet(Text text, const char *path, char preferred, bool mergesSeparators)
{
    const char *plain = plainText(text, path);
    const char candidates[] = {preferred, '\t', ';', '|', ' ', ','};
    Scanner best = {plain, 1, ',', mergesSeparators};
    for (int i = !preferred, most = 0; i < COUNT(candidates); i++) {
        const Scanner scanner = {plain, 1, candidates[i],
                                 mergesSeparators || (i > 0 && candidates[i] == ' ')};
        const int score = scoreOf(scanner);
        best = score > most || i == 0 ? scanner : best;
        most = score > most ? score : most;
    }
    Spreadsheet sheet = {path, best.separator, 0, NULL};
    while (*best.at) {
        const SheetRow row = takeRow(&best);
        if (row.nCells > 0)
            APPEND(sheet.rows, sheet.nRows, row);
    }
    return sheet;
}

const char *cellAt(const SheetRow *row, int column)
{
    return column < row->nCells ? row->cells[column] : "";
}

static size_t countDigits(const char *c)
{
    return strspn(c, "0123456789");
}

// Copies the sign and the whole part, without the marks between its thousands.
static const char *copyWholePart(const char *c, char mark, char *to)
{
    const size_t nSigns = *c == '-' || *c == '+', nFirst = countDigits(c + nSigns);
    const bool mayGroup = nFirst >= 1 && nFirst <= 3 && c[nSigns] != '0';
    strncat(to, c, nSigns + nFirst);
    c += nSigns + nFirst;
    if (!mayGroup || !*c || *c == mark || !strchr(".,' ", *c))
        return c;
    for (const char group = *c; *c == group && countDigits(c + 1) == 3; c += 4)
        strncat(to, c + 1, 3);
    return c;
}

bool parseCell(const char *cell, char mark, double *value)
{
    char plain[LONGEST_NUMBER] = "", *end = NULL;
    if (strlen(cell) >= sizeof plain)
        return false;
    const char *rest = copyWholePart(cell, mark, plain);
    // An exponent never follows groups, so 1.500E+06 has one reading.
    if (strlen(plain) < (size_t)(rest - cell) && strpbrk(rest, "eE"))
        return false;
    if (*rest == mark && (mark == '.' || countDigits(rest + 1) > 0)) {
        plain[strlen(plain)] = '.';
        rest++;
    }
    const size_t length = strspn(rest, "0123456789eE+-");
    strncat(plain, rest, length);
    rest += length;
    *value = strtod(plain, &end);
    return end > plain && !*end && isfinite(*value) &&
           (!*rest || same(rest, "%") || same(rest, " %"));
}

bool isNumberCell(const char *cell)
{
    double value = 0;
    return parseCell(cell, '.', &value) || parseCell(cell, ',', &value);
}

int countNumbers(const SheetRow *row)
{
    int count = 0;
    for (int i = 0; i < row->nCells; i++)
        count += isNumberCell(row->cells[i]);
    return count;
}
