// The flap in tetrahedra that are larger than it is thick, for ./Allrun -tetrahedra.
SetFactory("OpenCASCADE");
Box(1) = {-0.05, 0, 0, 0.1, 1, 1};
Mesh.MeshSizeMax = 0.15;

Physical Surface("flap") = {1, 2, 4};
Physical Surface("root") = {3};
Physical Surface("sides") = {5, 6};
Physical Volume("solid") = {1};
