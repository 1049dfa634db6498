"""The variants of the method, as entries of solidProperties, and the meshes that they take."""
CELL_CENTRED, HYBRID = "controlVolumes cellCentred;", "controlVolumes hybrid;"
SOLVERS = [("blockCoupled", HYBRID), ("blockCoupled", CELL_CENTRED), ("segregated", CELL_CENTRED)]
VOLUMES = ["vertexCentred", "vertexCentredOverlapping", "staggered", "faceAveraged"]
VARIANTS = {
    **{name: f"faceGradient {name};" for name in
       ["interpolated", "compact", "faceGauss", "extrapolated", "quadratic", "cubic"]},
    "dampedGauss": "cellGradient Gauss;",
    "compactGauss": "faceGradient compact; cellGradient Gauss;",
    "dampedRhieChow": "stabilisation { type RhieChow; scaleFactor 0.02; }",
    "Jameson": "faceGradient interpolated; stabilisation { type JamesonSchmidtTurkel; }",
    "upwind": "faceGradient extrapolated; stabilisation { type upwind; scaleFactor 0.2; }",
    **{name: f"controlVolumes {name};" for name in VOLUMES}}
# One of each way of building: the rest are tested by ./Alltest -full where a test is slow.
FAMILIES = ["faceGauss", "cubic", "Jameson", "vertexCentred", "staggered", "faceAveraged"]
KINDS = ["hexahedra", "distorted", "tetrahedra", "polyhedra", "prisms", "hanging"]


def kinds_for(variant):
    if variant in ("dampedGauss", "compactGauss"):
        return [kind for kind in KINDS if kind != "tetrahedra"]
    return {"staggered": KINDS[:1], "faceAveraged": KINDS[:2]}.get(variant, KINDS)


def on_meshes(kinds=KINDS):
    return [(variant, kind) for variant in VARIANTS for kind in kinds_for(variant) if kind in kinds]
