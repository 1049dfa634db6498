// Stands in for a CAD program: it draws a bent steel bracket, in millimetres.
SetFactory("OpenCASCADE");

thickness = 4;
width = 40;
bend = 6;       // the inner radius
outer = bend + thickness;

// The upright stands on x = 0, the arm lies on z = 0, and the bend joins them.
Box(1) = {0, 0, outer, thickness, width, 40};
Box(2) = {outer, 0, 0, 70, width, thickness};
Cylinder(3) = {outer, 0, outer, 0, width, 0, outer};
Cylinder(4) = {outer, 0, outer, 0, width, 0, bend};
Box(5) = {0, 0, 0, outer, width, outer};
BooleanDifference(6) = { Volume{3}; Delete; }{ Volume{4}; Delete; };
BooleanIntersection(7) = { Volume{6}; Delete; }{ Volume{5}; Delete; };
BooleanUnion(8) = { Volume{1}; Delete; }{ Volume{2, 7}; Delete; };

// Two holes for bolts, and one for the hook that carries the load.
Cylinder(9) = {-1, 10, 38, 6, 0, 0, 4};
Cylinder(10) = {-1, 30, 38, 6, 0, 0, 4};
Cylinder(11) = {65, 20, -1, 0, 0, 6, 6};
BooleanDifference(12) = { Volume{8}; Delete; }{ Volume{9, 10, 11}; Delete; };
