// Reads the CAD file, names the faces that have a condition, and sizes the tetrahedra.
SetFactory("OpenCASCADE");
Merge "../bracket.step";

// Faces are picked by a box that holds them whole, in the file's millimetres.
bolts[] = Surface In BoundingBox{-1, 5, 33, 5, 35, 43};
hook[] = Surface In BoundingBox{58, 13, -1, 72, 27, 5};
free[] = Surface{:};
free[] -= {bolts[], hook[]};

Physical Surface("bolts") = {bolts[]};
Physical Surface("hook") = {hook[]};
Physical Surface("free") = {free[]};
Physical Volume("bracket") = Volume{:};

// One cell through the wall is enough. Curved faces get 24 cells to a full circle.
Mesh.MeshSizeMax = 4;
Mesh.MeshSizeFromCurvature = 1;
Mesh.MinimumElementsPerTwoPi = 24;

// The mesh is saved in metres.
Mesh.ScalingFactor = 0.001;
