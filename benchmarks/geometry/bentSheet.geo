// An angle of 2 thick sheet, with a hole.
SetFactory("OpenCASCADE");
Box(2) = {0, 0, 0, 2, 40, 60};
Box(3) = {0, 0, 0, 80, 40, 2};
Cylinder(4) = {45, 20, -1, 0, 0, 4, 8};
BooleanUnion(5) = { Volume{2}; Delete; }{ Volume{3}; Delete; };
BooleanDifference(1) = { Volume{5}; Delete; }{ Volume{4}; Delete; };

held[] = Surface In BoundingBox{-1, -1, 59, 3, 41, 61};
loaded[] = Surface In BoundingBox{79, -1, -1, 81, 41, 3};
free[] = Surface{:};
free[] -= {held[], loaded[]};
Physical Surface("held") = {held[]};
Physical Surface("loaded") = {loaded[]};
Physical Surface("free") = {free[]};
Physical Volume("solid") = Volume{:};
