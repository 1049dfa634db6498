#include "materialLaws/logarithmicStrain.h"

typedef struct {
    Tensor before, after; // rows: the principal directions, undeformed and deformed
    Vector strains;       // ln λ
} Stretches;

void readStrainMeasure(Law *law, Settings settings)
{
    law->finiteStrain = law->isLogarithmic = switchOf(setting(settings, "finiteStrain"));
}

// From Green's strain, which keeps the digits of a small one.
static Stretches stretchesOf(Tensor gradient)
{
    Stretches s = {.before = greenStrain(gradient)};
    symmetricEigen(3, (double *)&s.before, s.strains.c);
    FOR_EACH_AXIS (i) {
        s.strains.c[i] = log1p(2 * s.strains.c[i]) / 2;
        s.after = addOuter(s.after, axisVector(i),
                           unit(apply(deformation(gradient), rowOf(s.before, i))));
    }
    return s;
}

static Tensor henckyStrain(const Stretches *s)
{
    Tensor strain = {0};
    FOR_EACH_AXIS (i)
        strain = addOuter(strain, scale(s->strains.c[i], rowOf(s->before, i)), rowOf(s->before, i));
    return strain;
}

// In the principal directions τij = Tij x/sinh x, with x = ln λi − ln λj.
static Tensor kirchhoffStress(const Stretches *s, Tensor stress)
{
    Tensor principal = pushForward(s->before, stress);
    for (int i = 0; i < 9; i++) {
        const double x = s->strains.c[i / 3] - s->strains.c[i % 3];
        principal.c[i / 3][i % 3] *= x == 0 ? 1 : x / sinh(x);
    }
    return pushForward(transpose(s->after), principal);
}

// Only the geometry is differenced. The law enters by its own tangent, so that no difference
// straddles its yield surface.
Tensor stressByLogarithmicStrain(const Law *law, const LawPoint *point)
{
    const double h = 1e-8;
    if (!(determinant(deformation(point->gradient)) > 0))
        return spherical(NAN);
    const Stretches s = stretchesOf(point->gradient);
    Tangent own = {0};
    LawPoint inner = *point;
    inner.gradient = henckyStrain(&s);
    inner.tangent = point->tangent ? &own : NULL;
    const Tensor stress = law->type->stress(law->parameters, &inner),
                 kirchhoff = kirchhoffStress(&s, stress);
    for (int k = 0; point->tangent && k < 9; k++) {
        Tensor moved = point->gradient;
        moved.c[k / 3][k % 3] += h;
        const Stretches near = stretchesOf(moved);
        const Tensor change = applyTangent(
                         &own, tensorAddScaled(henckyStrain(&near), -1, inner.gradient)),
                     next = kirchhoffStress(&near, tensorAddScaled(stress, 1, change));
        for (int i = 0; i < 9; i++)
            point->tangent->c[i][k] = (next.c[i / 3][i % 3] - kirchhoff.c[i / 3][i % 3]) / h;
    }
    return kirchhoff;
}
