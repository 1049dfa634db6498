// An octant of a cube with a spherical cavity at its centre, in tetrahedra.
SetFactory("OpenCASCADE");
radius = 0.2;
size = 0.005;   // of the cells on the cavity's equator, where the stress peaks

Box(1) = {0, 0, 0, 1, 1, 1};
Sphere(2) = {0, 0, 0, radius};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };

// The cells grow with the distance from the equator.
Field[1] = MathEval;
Field[1].F = Sprintf("%g*(1 + 40*Sqrt((Sqrt(x^2 + y^2) - %g)^2 + z^2))", size, radius);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

// Surfaces are picked by the boxes that hold them.
e = 1e-4;
onX[] = Surface In BoundingBox{-e, -e, -e, e, 2, 2};
onY[] = Surface In BoundingBox{-e, -e, -e, 2, e, 2};
onZ[] = Surface In BoundingBox{-e, -e, -e, 2, 2, e};
cavity[] = Surface In BoundingBox{-0.5, -0.5, -0.5, 0.5, 0.5, 0.5};
outer[] = Surface{:};
outer[] -= {onX[], onY[], onZ[], cavity[]};

Physical Surface("symmetryX") = {onX[]};
Physical Surface("symmetryY") = {onY[]};
Physical Surface("symmetryZ") = {onZ[]};
Physical Surface("cavity") = {cavity[]};
Physical Surface("outer") = {outer[]};
Physical Volume("solid") = {3};
