// The larger solid of a sample in Debian's occt-misc.
SetFactory("OpenCASCADE");
Merge "/usr/share/opencascade/data/occ/CrankArm.brep";
Recursive Delete { Volume{1}; }

held[] = Surface In BoundingBox{0, -99, -199, 68, 99, 0};
loaded[] = Surface In BoundingBox{150, -99, -199, 199, 99, 0};
free[] = Surface{:};
free[] -= {held[], loaded[]};
Physical Surface("held") = {held[]};
Physical Surface("loaded") = {loaded[]};
Physical Surface("free") = {free[]};
Physical Volume("solid") = Volume{:};
