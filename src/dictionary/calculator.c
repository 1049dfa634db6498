// The grammar, by precedence climbing.
#include "dictionary/calculator.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "core/memory.h"
#include "dictionary/calculatorFunctions.h"
#include "dictionary/calculatorOperators.h"
#include "dictionary/calculatorState.h"
#include "dictionary/expression.h"

enum { DEEPEST_EXPRESSION = 1000 };

// C's order. A symbol comes before any that it starts with.
static const struct {
    const char *symbol;
    int precedence;
} operators[] = {{"||", 1}, {"&&", 2}, {"^", 3},  {"&", 4}, {"==", 5},
                 {"!=", 5}, {"<=", 6}, {">=", 6}, {"<", 6}, {">", 6},
                 {"+", 7},  {"-", 7},  {"*", 8},  {"/", 8}, {"%", 8}};

static Operand readExpression(Calculator *calculator);

void failToCalculate(const Calculator *calculator, const char *cause)
{
    failAt(calculator->place, "cannot evaluate \"%.200s\": %s", calculator->text, cause);
}

static char nextCharacter(Calculator *calculator)
{
    while (isspace((unsigned char)*calculator->at))
        calculator->at++;
    return *calculator->at;
}

static bool accept(Calculator *calculator, const char *symbol)
{
    const bool found = nextCharacter(calculator) && startsWith(calculator->at, symbol);
    calculator->at += found ? strlen(symbol) : 0;
    return found;
}

static _Noreturn void failUnexpected(Calculator *calculator, const char *wanted)
{
    const char c = nextCharacter(calculator);
    if (c == ',')
        failToCalculate(calculator, "a comma is out of place. The decimal mark is '.'");
    if (c == '=')
        failToCalculate(calculator, "it assigns with '='. To compare, write '=='");
    failToCalculate(calculator, format("expected %s, but found %s", wanted,
                                       c ? format("'%.20s'", calculator->at) : "its end"));
}

static void expect(Calculator *calculator, const char *symbol)
{
    if (!accept(calculator, symbol))
        failUnexpected(calculator, format("'%s'", symbol));
}

static void descend(Calculator *calculator)
{
    if (++calculator->depth > DEEPEST_EXPRESSION)
        failToCalculate(calculator,
                        format("it nests more than %d deep. Split it", DEEPEST_EXPRESSION));
}

static const char *readName(Calculator *calculator)
{
    if (!isalpha((unsigned char)nextCharacter(calculator)) && *calculator->at != '_')
        failUnexpected(calculator, "a number or a name");
    const char *start = calculator->at;
    while (isalnum((unsigned char)*calculator->at) || *calculator->at == '_')
        calculator->at++;
    return copyChars(start, (size_t)(calculator->at - start));
}

static Operand readNumber(Calculator *calculator)
{
    const char *start = calculator->at;
    char *end = NULL;
    const double value = strtod(start, &end);
    const bool isInteger = start + strspn(start, "0123456789") == end;
    if (calculator->language == LANGUAGE_CALC && isInteger && *start == '0' && value > 7)
        failToCalculate(calculator, "C++ reads a number with a leading 0 as octal. Drop the 0");
    calculator->at = end;
    return (Operand){SCALAR, isInteger, {value}};
}

static Operand readCall(Calculator *calculator, const char *name)
{
    Operand *arguments = NULL;
    int count = 0;
    while (!accept(calculator, ")")) {
        if (count > 0 && !accept(calculator, ","))
            failUnexpected(calculator, "',' or ')'");
        const Operand argument = readExpression(calculator);
        APPEND(arguments, count, argument);
    }
    return applyFunction(calculator, name, arguments, count);
}

static Operand readPrimary(Calculator *calculator)
{
    const char c = nextCharacter(calculator);
    if (isdigit((unsigned char)c) || (c == '.' && isdigit((unsigned char)calculator->at[1])))
        return readNumber(calculator);
    if (accept(calculator, "(")) {
        const Operand inner = readExpression(calculator);
        expect(calculator, ")");
        return inner;
    }
    accept(calculator, "::");
    const char *scope = "", *name = readName(calculator);
    while (accept(calculator, "::")) {
        scope = name;
        name = readName(calculator);
    }
    return accept(calculator, "(") ? readCall(calculator, name)
                                   : namedConstant(calculator, scope, name);
}

static Operand readMethods(Calculator *calculator, Operand a)
{
    while (accept(calculator, ".")) {
        a = applyMethod(calculator, readName(calculator), a);
        expect(calculator, "(");
        expect(calculator, ")");
    }
    return a;
}

// A power binds tighter than a sign: -2^2 is -4.
static Operand readUnary(Calculator *calculator)
{
    Operand a;
    descend(calculator);
    if (accept(calculator, "-")) {
        a = scaledOperand(readUnary(calculator), -1);
    } else if (accept(calculator, "+")) {
        a = readUnary(calculator);
    } else if (accept(calculator, "!")) {
        a = integerOperand(scalarFor(calculator, "!", readUnary(calculator)) == 0);
    } else {
        a = readMethods(calculator, readPrimary(calculator));
        if (!calculator->hasVectors && accept(calculator, "^"))
            a = applyOperator(calculator, "^", a, readUnary(calculator));
    }
    calculator->depth--;
    return a;
}

// Its index, or -1.
static int operatorAhead(Calculator *calculator)
{
    const char c = nextCharacter(calculator);
    for (int i = 0; i < COUNT(operators); i++)
        if (c == *operators[i].symbol && startsWith(calculator->at, operators[i].symbol))
            return i;
    return -1;
}

static Operand readBinary(Calculator *calculator, int lowest)
{
    Operand a = readUnary(calculator);
    for (int i = operatorAhead(calculator); i >= 0 && operators[i].precedence >= lowest;
         i = operatorAhead(calculator)) {
        expect(calculator, operators[i].symbol);
        const Operand b = readBinary(calculator, operators[i].precedence + 1);
        a = applyOperator(calculator, operators[i].symbol, a, b);
    }
    return a;
}

static Operand readExpression(Calculator *calculator)
{
    const Operand condition = readBinary(calculator, 0);
    if (!accept(calculator, "?"))
        return condition;
    descend(calculator);
    const Operand a = readExpression(calculator);
    expect(calculator, ":");
    const Operand b = readExpression(calculator);
    calculator->depth--;
    if (a.shape != b.shape)
        failToCalculate(calculator, "the two sides of ':' differ in type");
    Operand chosen = scalarFor(calculator, "?", condition) != 0 ? a : b;
    chosen.isInteger = a.isInteger && b.isInteger;
    return chosen;
}

Item numberItem(double value, Place place)
{
    return (Item){
        .kind = ITEM_NUMBER, .place = place, .text = format("%.17g", value), .number = value};
}

static Item itemOf(const Calculator *calculator, Operand a)
{
    const Layout *layout = &operandLayouts[a.shape];
    Item list = {.kind = ITEM_LIST, .place = calculator->place, .text = ""};
    list.count = layout->nComponents;
    list.items = NEW(Item, list.count);
    for (int i = 0; i < list.count; i++) {
        if (!isfinite(a.c[layout->places[i]]))
            failAt(list.place, "\"%.200s\" is not a finite number", calculator->text);
        list.items[i] = numberItem(a.c[layout->places[i]], list.place);
    }
    return a.shape == SCALAR ? list.items[0] : list;
}

Item calculate(const char *text, Language language, Budget *budget, Place place)
{
    checkExpressionLength(text, place);
    spend(budget, EVALUATIONS, 1, place);
    spend(budget, SEARCH_STEPS, 100.0 * (double)strlen(text), place);
    Calculator calculator = {.text = text,
                             .at = text,
                             .language = language,
                             .place = place,
                             .hasVectors = strstr(text, "vector") || strcasestr(text, "tensor")};
    const MemoryMark mark = memoryMark();
    const Operand result = readExpression(&calculator);
    releaseSince(mark);
    while (accept(&calculator, ";"))
        continue;
    if (nextCharacter(&calculator))
        failUnexpected(&calculator, "an operator");
    if (calculator.hasTruncated)
        warnAt(place,
               "#calc \"%.200s\" divides whole numbers and drops the remainder, as C++ does. To "
               "keep it, write one of them as a decimal",
               text);
    return itemOf(&calculator, result);
}
