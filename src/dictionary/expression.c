#include "dictionary/expression.h"

#include <ctype.h>
#include <muParserDLL.h>

#include "core/memory.h"
#include "core/text.h"

enum { LONGEST_EXPRESSION = 20000 };

struct Expression {
    muParserHandle_t parser;
    const char *text;
    Place place;
    Vector position;
    const char *variable; // beside the position: t or T
    double time;
};

static double piValue(void)
{
    return PI;
}
static double square(double x)
{
    return x * x;
}
static double degreesToRadians(double x)
{
    return x * PI / 180;
}
static double radiansToDegrees(double x)
{
    return x * 180 / PI;
}
static double positive(double x)
{
    return x > 0;
}
static double notNegative(double x)
{
    return x >= 0;
}
static double negative(double x)
{
    return x < 0;
}
static double itself(double x)
{
    return x;
}

// OpenFOAM's names, beyond those that muparser has.
static void defineFunctions(muParserHandle_t parser)
{
    static const struct {
        const char *name;
        muFun1_t function;
    } functions[] = {{"sqr", square},
                     {"mag", fabs},
                     {"fabs", fabs},
                     {"cbrt", cbrt},
                     {"floor", floor},
                     {"ceil", ceil},
                     {"round", round},
                     {"erf", erf},
                     {"log", log},
                     {"pos", positive},
                     {"pos0", notNegative},
                     {"neg", negative},
                     {"scalar", itself},
                     {"degToRad", degreesToRadians},
                     {"radToDeg", radiansToDegrees}};
    for (int i = 0; i < COUNT(functions); i++)
        mupDefineFun1(parser, functions[i].name, functions[i].function, 1);
    mupDefineFun0(parser, "pi", piValue, 1);
    mupDefineFun2(parser, "pow", pow, 1);
    mupDefineFun2(parser, "hypot", hypot, 1);
    mupDefineFun2(parser, "mod", fmod, 1);
}

static bool isNameCharacter(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

// Drops C++ namespaces and space (muparser takes none before a bracket), and reads pi as pi().
static const char *normalise(const char *text, Place place)
{
    Text result = {0};
    for (const char *c = text; *c;) {
        size_t length = 0;
        while (isNameCharacter(c[length]))
            length++;
        const char *next = length > 0 ? c + length + strspn(c + length, " \t\r\n") : c;
        if (*c == '=' && c[1] != '=' && (c == text || !strchr("=<>!", c[-1])))
            failAt(place, "\"%s\" assigns with '='. To compare, write '=='", text);
        if (length > 0 && startsWith(next, "::")) {
            c = next + 2;
        } else if (length > 0) {
            const bool isPi = (length == 2 && startsWith(c, "pi") && *next != '(') ||
                              (length == 4 && startsWith(c, "M_PI"));
            textAdd(&result, isPi ? "pi()" : c, isPi ? 4 : length);
            c = *next == '(' ? next : c + length;
        } else {
            textAdd(&result, isspace((unsigned char)*c) ? " " : c, 1);
            c++;
        }
    }
    return textOf(&result);
}

static void freeParser(void *expression)
{
    mupRelease(((Expression *)expression)->parser);
}

void checkExpressionLength(const char *text, Place place)
{
    if (strlen(text) > LONGEST_EXPRESSION)
        failAt(place, "this expression has more than %d characters. Shorten it, or use a table",
               LONGEST_EXPRESSION);
}

Expression *compileWithVariable(const char *text, Place place, const char *variable)
{
    checkExpressionLength(text, place);
    Expression *expression = NEW(Expression, 1);
    muParserHandle_t parser = mupCreate(muBASETYPE_FLOAT);
    *expression =
        (Expression){.parser = parser, .text = text, .place = place, .variable = variable};
    onRelease(expression, freeParser);
    defineFunctions(parser);
    mupDefineVar(parser, "x", &expression->position.c[0]);
    mupDefineVar(parser, "y", &expression->position.c[1]);
    mupDefineVar(parser, "z", &expression->position.c[2]);
    mupDefineVar(parser, variable, &expression->time);
    int nResults = 0;
    mupSetExpr(parser, normalise(text, place));
    const bool accepted = !mupError(parser);
    if (accepted)
        mupEvalMulti(parser, &nResults);
    if (!accepted || mupError(parser))
        failAt(place, "cannot evaluate \"%.200s\": %s", text, mupGetErrorMsg(parser));
    if (nResults != 1)
        failAt(place, "\"%s\" has a comma outside a function's brackets. The decimal mark is '.'",
               text);
    return expression;
}

Expression *compileExpression(const char *text, Place place)
{
    return compileWithVariable(text, place, "t");
}

double expressionAt(Expression *expression, Vector position, double time)
{
    expression->position = position;
    expression->time = time;
    const double value = mupEval(expression->parser);
    if (!isfinite(value))
        failAt(expression->place, "\"%.200s\" is not a finite number at %s, %s = %g",
               expression->text, vectorText(position), expression->variable, time);
    return value;
}

bool usesTime(const Expression *expression)
{
    for (const char *c = expression->text; *c; c++)
        if (*c == *expression->variable && (c == expression->text || !isNameCharacter(c[-1])) &&
            !isNameCharacter(c[1]))
            return true;
    return false;
}
