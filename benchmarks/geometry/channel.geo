// An open section, which twists under its load.
SetFactory("OpenCASCADE");
Box(2) = {0, 0, 0, 400, 30, 60};
Box(3) = {-1, 3, 3, 402, 30, 54};
BooleanDifference(1) = { Volume{2}; Delete; }{ Volume{3}; Delete; };

held[] = Surface In BoundingBox{-1, -1, -1, 1, 31, 61};
loaded[] = Surface In BoundingBox{399, -1, -1, 401, 31, 61};
free[] = Surface{:};
free[] -= {held[], loaded[]};
Physical Surface("held") = {held[]};
Physical Surface("loaded") = {loaded[]};
Physical Surface("free") = {free[]};
Physical Volume("solid") = Volume{:};
