#include <stdlib.h>

#include "core/memory.h"
#include "dictionary/load.h"
#include "support.h"

static double answerOf(const char *text)
{
    return numberOf(requireEntry(parseText(text), "answer"), "Pa");
}

SESSION_TEST(everySpellingOfAValueReads)
{
    static const char *const texts[] = {
        "answer 42;",
        "/* a\n b */ answer /**/ 4.2e1; // c",
        "answer 42;;",
        "answer\t+42.;\r\n",
        "// c\ranswer 42;",
        "answer answer [1 -1 -2 0 0 0 0] 42;",
        "answer other [1 -1 -2 0 0] 42;",
        "answer [1 -1 -2 0 0 0 0] 42;",
        "answer [N/m^2] 42;",
        "answer [kg m^-1 s^-2] 42;",
        "answer 42 [Pa];",
        "a 42; answer $a;",
        "a 42; answer ${a};",
        "a { b { c 42; } } answer $a.b.c;",
        "a { b 42; } answer $a/b;",
        "a { b 42; } answer $:a.b;",
        "x 42; a { x 1; b { y $:x; } } answer $/a/b/y;",
        "a { x 42; b { x 1; y $..x; } } answer $a.b.y;",
        "a { x 42; b { x 1; y $../x; } } answer $a.b.y;",
        "a { answer 42; } $a;",
        "n b; b 42; answer ${$n};",
        "k answer; $k 42;",
        "answer $SOLIDFOAM_TEST_VALUE;",
        "answer ${SOLIDFOAM_UNSET:-42};",
        "\"ans.*\" 1; \"an.*\" 42;",
        "answer 42; \".*\" 1;",
        "\"(?i)ANSWER\" 42;",
        "\"other|answer\" 42;",
        "answer 1; answer 42;",
        "a { x 42; } a { y 1; } answer $a.x;",
        "#inputMode protect\n answer 42; answer 1;",
        "answer 42; #default answer 1;",
        "x 42; a { x 1; } #inputMode overwrite\n a { y $x; } answer $a.y;",
        "\"a.*\" 42; answer 1; #remove answer",
        "\"a.*r\" 42; answer 1; b 2; #remove (b \"answe[r]\")",
        "#includeIfPresent \"/no/such/file\"\n answer 42;",
        "flag; answer 42;",
        "div(phi,U) Gauss linear; answer 42;",
        "a 6; answer #eval{ $a*7 };",
        "a -6; answer #eval \"$a^2 + 6\";",
        "answer #eval #{ 42*sin(degToRad(90)) #};",
        "a { b 21; } answer #eval{ 2*$a.b };",
        "answer #eval{ 1 < 2 ? 42 : 0 };",
        "answer #eval{ 42*pi()/pi };",
        "answer #calc \"3*28/2\";",
        "answer #calc \"28.0*3/2\";",
        "answer #calc \"8.4e+1/2\";",
        "a 84; answer #calc \"$a/2.0\";",
        "answer #calc \"Foam::sqrt (1764.0)\";",
        "answer #eval{ 42*log(exp(1)) };",
        "answer #eval{ -2^2 + 2^3^2/16 + 7*2^-1*4 };",
        "answer #eval{ max(1, 2, 40) + avg(1, 3)*ln(_e) + rint(-0.5) + mod(4, 2) };",
        "answer #eval{ (0.1 ? 41 : 0) + (1 < 2); };",
        "answer #eval{ 40 /* $no */ + // $no\n 2 };",
        "answer #eval{ (vector::x*3 ^ 7*vector::y) & vector(0, 0, 2) };",
        "a 6; answer ${{ 7*$a }};",
        "a 3; answer #eval{ 7*${{ $a + 3 }} };",
        "a 40 + 1 * 2; answer #eval{ $a };",
        "a a [N/m^2] 21; b 2 [Pa]; answer #eval{ $a*$b };",
        "a 1; answer #eval{ 40 ${a:++ 2} ${SOLIDFOAM_UNSET:++ 5} };",
        "v (2 -3 6); answer #calc \"6*mag($<vector>v)\";",
        "d { v (2 -3 6); } answer #calc \"-14*$<vector>{d/v}.y()\";",
        "a 84; b 2; answer #calc \"$a/$b\";",
        "a { b { c 84; } } answer #calc \"$a/b/c/2\";",
        "x 21; a { x 1; y #calc \"$../x + $/x*$x\"; } answer $a/y;",
        "x 21; a { x 1; y #calc \"$!x + $:x\"; } answer $a/y;",
        "a 1; answer #calc \"$<scalar>a/2*84\";",
        "answer #calc \"21*Foam::constant::mathematical::twoPi/M_PI\";",
        "a -42; answer #neg $a;",
        "d { a 42; } b #neg $d/a; answer #eval{ -$b };",
        "a { x 1; } a/x 42; answer $a.x;",
        "a/b/c 42; answer $a.b.c;",
        "answer 1; a { ../answer 42; }",
        "x 42; a { x 1; } #remove a/x\n b { $a; y $x; } answer $b.y;",
        "laplacian(1/A,p) 1; answer 42;",
        "\"(?!)other\" 42; \"(?!)ans.*\" 1;",
        "\"(?!)ANSWER\" 42; \"(?!i)ANSWER\" 1; \"(?i!)ANSWER\" 2;",
        "\"(?!other).*\" 42; \"(?!ans).*\" 1;"};
    setenv("SOLIDFOAM_TEST_VALUE", "42", 1);
    for (int i = 0; i < COUNT(texts); i++)
        if (fabs(answerOf(texts[i]) - 42) > 1e-12)
            fail_msg("%s gives %g", texts[i], answerOf(texts[i]));
}

static void readAnswer(void *text)
{
    answerOf(text);
}

SESSION_TEST(faultsAreNamedWithTheirLine)
{
    static const char *const faults[][2] = {
        {"a 1;\nb 2\nanswer 3;", "text:2: a semicolon is missing"},
        {"a word\nanswer 3;", "text:1: a semicolon is missing"},
        {"answer 3", "a semicolon is missing"},
        {"answer 3 b 4;", "semicolon"},
        {"\nanswer 0,3;", "text:2: a comma"},
        {"answer nan;", "finite number"},
        {"answer 1e999;", "finite number"},
        {"answer 2GPa;", "'2GPa'"},
        {"answer [0 1 0 0 0 0 0] 1;", "wrong dimensions"},
        {"answer [Mpa] 1;", "minding the capitals"},
        {"answer;", "lacks a number"},
        {"answr 1;", "Is 'answr' meant"},
        {"a {\nb 1;", "text:1: the '{' of 'a' never closes"},
        {"a (1 2;", "no closing ')'"},
        {"a 1; }", "expected a keyword"},
        {"/* a", "never closes"},
        {"a \"b;\n", "does not close"},
        {"length 1; answer $lenght;", "Did you mean 'length'"},
        {"answer #codeStream { code #{ x #}; };", "compiled code"},
        {"#if true\n#endif", "no directive '#if'"},
        {"answer #calc \"2^3\";", "Use pow"},
        {"answer #calc \"010\";", "octal"},
        {"answer #calc \"0/0\";", "not a finite number"},
        {"a 5 [mm]; answer #calc \"2*$a\";", "Give it in SI units"},
        {"a [MPa] 5; answer #eval{ $a };", "Give it in SI units"},
        {"answer #calc \"$other!a\";", "another file"},
        {"answer #eval{ mag(vector(1, 2, 3)*2^2) };", "pow(a, b)"},
        {"answer #eval{ vector::x < vector::y };", "'<' takes a scalar"},
        {"answer #eval{ vector(1, 2) };", "takes 3 arguments"},
        {"v (1 2 3); answer #eval{ mag($v) };", "$[(vector)v]"},
        {"answer #eval 2 { 1 };", "with a size"},
        {"a (1 2 3); answer #neg $a;", "one number"},
        {"a 1; a/b 2;", "not a dictionary"},
        {"#default #include \"a\";", "use #inputMode"},
        {"answer #eval{ 1/0 };", "not a finite number"},
        {"answer #eval{ 1 + };", "cannot evaluate"},
        {"answer #eval{ 0,5 };", "decimal mark"},
        {"#inputMode error\na 1;\na 2;", "text:3: 'a' is given twice"},
        {"\"(a\" 1;", "not a regular expression"},
        {"#include \"/no/such/file\"", "is missing"},
        {"a \"$a\"; answer #eval{ $a };", "without end"},
        {"a List<scalar> 3(1 2);", "declares 3 items but has 2"},
        {"a List<scalar> 2000000000{1};", "at most"},
        {"a (1 1 1 1 1 1 1 1); a ($a $a $a $a $a $a $a $a); a ($a $a $a $a $a $a $a $a); a ($a $a "
         "$a $a $a $a $a $a); a ($a $a $a $a $a $a $a $a); a ($a $a $a $a $a $a $a $a);",
         "macros expand"}};
    for (int i = 0; i < COUNT(faults); i++)
        assertRefused(readAnswer, faults[i][0], faults[i][1]);
    char *deep = memset(NEW(char, 1000), '(', 999);
    assertRefused(readAnswer, format("a %s", deep), "nest more than");
    assertRefused(readAnswer, format("a #eval{ %s%s };", deep, deep), "nests more than");
}

SESSION_TEST(listsReadInAllForms)
{
    static const char *const texts[] = {"((1 2 3) (1 2 3))",
                                        "2((1 2 3)(1 2 3))",
                                        "2{(1 2 3)}",
                                        "List<vector> 2((1 2 3) (1 2 3))",
                                        "List<vector>\n2\n{(1 2 3)}",
                                        "List<vector> ((1 2 3) (1 2 3))",
                                        "($v $v)"};
    for (int i = 0; i < COUNT(texts); i++) {
        Cursor cursor =
            cursorOn(requireEntry(parseText(format("v (1 2 3); list %s;", texts[i])), "list"));
        int count = 0;
        const double *numbers = takeElements(&cursor, 3, &count);
        assert_int_equal(count, 2);
        assert_memory_equal(numbers, ((const double[]){1, 2, 3, 1, 2, 3}), 6 * sizeof(double));
    }
}

SESSION_TEST(numbersReadAsStrtodReadsThem)
{
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        char *text =
            format("%.*g", 1 + i % 17, nextRandom(&seed) * pow(10, 40 * nextRandom(&seed)));
        Source source = sourceOf((Text){text, strlen(text)}, (Place){"text", 1});
        assert_true(nextNumber(&source) == strtod(text, NULL));
    }
}

static double loadValue(const char *text, double time)
{
    Dict *dict = parseText(text);
    const Load load = loadSetting((Settings){dict, (const Keyword[]){{"p", "Pa", NULL, ""}, {0}}},
                                  "p", 1, (Sites){"faces", 1, 3, (const int[]){2}});
    return scalarLoadAt(&load, 0, (Vector){{1, 2, 3}}, (Moment){.time = time});
}

static void readLateLoad(void *text)
{
    loadValue(text, 9);
}

SESSION_TEST(loadsVaryInSpaceAndTime)
{
    ASSERT_NEAR(loadValue("p nonuniform List<scalar> 3(4 5 6);", 0), 6, 0);
    ASSERT_NEAR(loadValue("k 1000; p expression \"$k*t + 100*x + 10*y + z\";", 4), 4123, 0);
    ASSERT_NEAR(loadValue("p expression \"sign(t) + 1/2 + 2^3\";", 0), 8.5, 0);
    ASSERT_NEAR(loadValue("p table ((0 0) (2 10) (4 0));", 3), 5, 1e-15);
    ASSERT_NEAR(loadValue("p table 2((0 0) (2 10));", 3), 10, 0);
    ASSERT_NEAR(loadValue("p { type table; values ((1 0) (3 10)); outOfBounds repeat; }", 5.5), 2.5,
                1e-15);
    ASSERT_NEAR(loadValue("p uniform 1; pSeries { values ((0 0) (2 10)); }", 1), 5, 1e-15);
    assertRefused(readLateLoad, "pSeries { values ((0 0) (2 10)); outOfBounds error; }",
                  "outside this table");
    assertRefused(readLateLoad, "p table ((0 0) (0 1));", "must rise");
    assertRefused(readLateLoad, "p nonuniform (1 2);", "wrong length");
    assertRefused(readLateLoad, "p expression \"sqrt(-x)\";", "not a finite number");
    assertRefused(readLateLoad, "p expression \"x = 1 ? 1 : 0\";", "assigns");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(everySpellingOfAValueReads), cmocka_unit_test(faultsAreNamedWithTheirLine),
        cmocka_unit_test(listsReadInAllForms), cmocka_unit_test(numbersReadAsStrtodReadsThem),
        cmocka_unit_test(loadsVaryInSpaceAndTime)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
