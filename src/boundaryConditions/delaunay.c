#include "boundaryConditions/delaunay.h"

#include <libqhull_r/qhull_ra.h>

#include "core/memory.h"

typedef struct {
    qhT state;
    FILE *messages;
} Hull;

static void closeHull(void *memory)
{
    Hull *hull = memory;
    int nLeft = 0, bytesLeft = 0;
    qh_freeqhull(&hull->state, !qh_ALL);
    qh_memfreeshort(&hull->state, &nLeft, &bytesLeft);
    if (hull->messages)
        (void)fclose(hull->messages);
}

Simplex *triangulate(double *xy, int nPoints, Place place, int *nTriangles)
{
    // Qt splits cells whose corners lie on a circle, as a grid's do, and Qz lets all points do so.
    char options[] = "qhull d Qt Qbb Qc Qz Q12";
    Hull *hull = NEW(Hull, 1);
    qhT *qh = &hull->state;
    hull->messages = fopen("/dev/null", "w");
    qh_zero(qh, hull->messages);
    onRelease(hull, closeHull);
    if (qh_new_qhull(qh, 2, nPoints, xy, False, options, NULL, hull->messages) != 0)
        failAt(place, "these points cannot be triangulated. Use 'mapMethod nearest'");
    Simplex *triangles = NEW(Simplex, qh->num_facets);
    *nTriangles = 0;
    for (const facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next) {
        bool isReal = !facet->upperdelaunay;
        for (int i = 0; i < 3 && isReal; i++) {
            const int point = qh_pointid(qh, ((vertexT *)facet->vertices->e[i].p)->point);
            triangles[*nTriangles].corner[i] = point;
            isReal = point >= 0 && point < nPoints;
        }
        *nTriangles += isReal;
    }
    release(hull);
    return triangles;
}
