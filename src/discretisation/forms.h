// Linear forms in the nodes' displacements. Every variant but the default is a set of them.
// A builder adds terms to a Form, and pushes it as the next row of its Forms.
#pragma once

#include "mesh/halo.h"

// A form gives three sums over its terms: Σ u ⊗ gradient, Σ value u and Σ force u.
//                  gradient      value               force
// Of a node:       its own       its displacement    the shares in which a force on it is passed on
// Of a flux point: Ḡ             (n·d) j             the stabilising force, over the modulus
typedef struct {
    GlobalId node; // global while a variant is built, and local afterwards
    Vector gradient;
    double value, force;
    int axis; // 1 to 3 if only that component of u counts, in the variant's frame; else 0
} Term;

typedef struct {
    Term *terms;
    int count;
} Form;

// One for each of some items, as rows.
typedef struct Forms {
    int *start;
    Term *terms;
    int count;
} Forms;

static inline Form formOf(const Forms *forms, int item)
{
    return (Form){forms->terms + forms->start[item], forms->start[item + 1] - forms->start[item]};
}

// How the gradient G and the value u of one form add to the three sums of another.
typedef struct {
    Tensor gradientByG; // adds G times this
    Vector gradientByU; // adds u ⊗ this
    Vector valueByG, forceByG;
    double valueByU, forceByU;
} Blend;

void addTerm(Form *form, Term term);
void addBlend(Form *form, Form source, Blend blend);
// Adds all three sums of the source.
void addForm(Form *form, double factor, Form source);
// Sorts the terms, and joins those of one node.
void compactForm(Form *form);

Forms newForms(void);
// Compacts the form, makes it the next row, and empties it.
void pushForm(Forms *forms, Form *form);
// Collective. Adds empty rows up to the halo's owned items, and then the rows of its ghosts.
void shareForms(const Halo *halo, Forms *forms);
// Collective. Gives each local item of the halo the terms that all ranks have for it.
void joinForms(const Halo *halo, Forms *forms);
void releaseForms(Forms forms);
