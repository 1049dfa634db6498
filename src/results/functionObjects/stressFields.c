// Further fields derived from the stress.
#include "results/functionObjects/functionObjects.h"
#include "results/resultFields.h"

typedef struct {
    Vector origin, axis;
} Cylinder;

static const Keyword cylinderKeywords[] = {{"axis", "", NULL, "the direction of the axis"},
                                           {"origin", "m", "(0 0 0)", "a point on it"},
                                           {0}};

static void readNothing(FunctionObject *object, Settings settings)
{
    (void)object, (void)settings;
}

static void principalValue(const void *parameters, const Sample *sample, Vector position,
                           double *value)
{
    (void)position;
    Tensor stress = fullTensor(sample->stress);
    double values[3];
    symmetricEigen(3, (double *)&stress, values);
    *value = values[*(const int *)parameters];
}

// An eigenvector has no sign of its own, so its largest component is made positive.
static void principalDirection(const void *parameters, const Sample *sample, Vector position,
                               double *value)
{
    (void)position;
    Tensor stress = fullTensor(sample->stress);
    double values[3];
    symmetricEigen(3, (double *)&stress, values);
    const double *direction = stress.c[*(const int *)parameters];
    int largest = 0;
    for (int i = 1; i < 3; i++)
        largest = fabs(direction[i]) > fabs(direction[largest]) ? i : largest;
    for (int i = 0; i < 3; i++)
        value[i] = direction[largest] < 0 ? -direction[i] : direction[i];
}

static void writePrincipal(const FunctionObject *object, Destination destination)
{
    static const char *const names[][2] = {
        {"sigmaMin", "sigmaMinDir"}, {"sigmaMid", "sigmaMidDir"}, {"sigmaMax", "sigmaMaxDir"}};
    for (int i = 0; i < 3; i++) {
        writeQuantity(object->observers->results,
                      &(Quantity){names[i][0], "Pa", 1, principalValue, .parameters = &i},
                      destination);
        writeQuantity(object->observers->results,
                      &(Quantity){names[i][1], "", 3, principalDirection, .parameters = &i},
                      destination);
    }
}

static void readCylinder(FunctionObject *object, Settings settings)
{
    const Cylinder cylinder = {vectorSetting(settings, "origin"),
                               directionSetting(settings, "axis")};
    object->state = duplicate(&cylinder, 1, sizeof cylinder);
}

static void cylindricalStress(const void *parameters, const Sample *sample, Vector position,
                              double *value)
{
    const Cylinder *cylinder = parameters;
    Vector radial = unit(apply(tangential(cylinder->axis), subtract(position, cylinder->origin)));
    if (magnitude(radial) == 0)
        radial = perpendicular(cylinder->axis);
    const Vector axes[] = {radial, cross(cylinder->axis, radial), cylinder->axis};
    for (int i = 0; i < 3; i++)
        for (int j = i; j < 3; j++)
            *value++ = dot(axes[i], apply(fullTensor(sample->stress), axes[j]));
}

static void writeCylindrical(const FunctionObject *object, Destination destination)
{
    writeQuantity(
        object->observers->results,
        &(Quantity){"sigma:Transformed", "Pa", 6, cylindricalStress, .parameters = object->state},
        destination);
}

const FunctionType principalStresses = {
    {"principalStresses",
     "Writes the fields sigmaMax, sigmaMid and sigmaMin, and their directions sigmaMaxDir, "
     "sigmaMidDir and sigmaMinDir.",
     NULL},
    readNothing,
    NULL,
    writePrincipal,
    true};

const FunctionType transformStressToCylindrical = {
    {"transformStressToCylindrical",
     "Writes the field `sigma:Transformed`: the stress in (r, θ, z).", cylinderKeywords},
    readCylinder,
    NULL,
    writeCylindrical,
    true};
