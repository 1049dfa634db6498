#include "mesh/polygon.h"

#include <string.h>

static void keepSide(Polygon *polygon, Vector origin, Vector inward)
{
    Vector kept[MOST_POLYGON_CORNERS];
    int count = 0;
    for (int i = 0; i < polygon->count && count + 2 <= MOST_POLYGON_CORNERS; i++) {
        const Vector a = polygon->at[i], b = polygon->at[i + 1 < polygon->count ? i + 1 : 0];
        const double from = dot(subtract(a, origin), inward), to = dot(subtract(b, origin), inward);
        if (from >= 0)
            kept[count++] = a;
        if ((from >= 0) != (to >= 0))
            kept[count++] = addScaled(a, from / (from - to), subtract(b, a));
    }
    memcpy(polygon->at, kept, (size_t)count * sizeof *kept);
    polygon->count = count;
}

void clipPolygon(Polygon *polygon, const Vector *outline, int nCorners, Vector normal)
{
    for (int i = 0; i < nCorners; i++)
        keepSide(polygon, outline[i],
                 cross(normal, subtract(outline[(i + 1) % nCorners], outline[i])));
}

double projectedArea(const Polygon *polygon, Vector normal, Vector *moment)
{
    double area = 0;
    Vector sum = {0};
    for (int i = 2; i < polygon->count; i++) {
        const Vector a = polygon->at[0], b = polygon->at[i - 1], c = polygon->at[i];
        const double part = dot(cross(subtract(b, a), subtract(c, a)), normal) / 2;
        area += part;
        sum = addScaled(sum, part / 3, add(add(a, b), c));
    }
    *moment = addScaled(*moment, area < 0 ? -1 : 1, sum);
    return fabs(area);
}

Tensor projectedSecondMoment(const Polygon *polygon, Vector normal)
{
    Tensor sum = {0};
    for (int i = 2; i < polygon->count; i++) {
        const Vector a = polygon->at[0], b = polygon->at[i - 1], c = polygon->at[i],
                     all = add(add(a, b), c);
        sum = tensorAddScaled(sum, dot(cross(subtract(b, a), subtract(c, a)), normal) / 24,
                              addOuter(addOuter(addOuter(outer(all, all), a, a), b, b), c, c));
    }
    return tensorScale(trace(sum) < 0 ? -1 : 1, sum);
}
