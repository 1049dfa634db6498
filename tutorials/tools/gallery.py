"""Draws the README's gallery, the bracket or some modes, from tutorials that have been run.

It uses VTK's OpenFOAM reader.

Needs python3-vtk9, and a display or xvfb-run. Its argument is the picture to write:
gallery.png, bracket.png or modes.png, in any folder.
"""
import sys
from pathlib import Path
from typing import Any, NamedTuple

import vtk
from matplotlib import colormaps

TUTORIALS = Path(__file__).resolve().parents[1]


class Panel(NamedTuple):
    case: str
    field: str
    title: str
    eye: tuple[float, float, float] = (0, 0, 1)
    up: tuple[float, float, float] = (0, 1, 0)
    time: float | None = None  # or the last


PANELS = [Panel("linear/ellipticPlate", "sigmaEq", "Thick plate: stress", (-1, -1, 2), (0, 0, 1)),
          Panel("nonlinear/plasticCook", "epsilonPEq", "Cook's membrane: plastic strain"),
          Panel("contact/upsetting", "epsilonPEq", "Upsetting: plastic strain"),
          Panel("explicit/twistingColumn", "sigmaEq", "Twisting column: stress", (1, 0.5, 1.5))]
BRACKET = Panel("linear/bracket", "sigmaEq", "Bracket: von Mises stress", (1, -1, 0.9), (0, 0, 1))
MODES = [Panel("modes/taperedMembrane", "sigmaEq", f"Mode {mode}", time=mode) for mode in (1, 2, 4)]


def deformed_mesh(case: Path, time: float | None) -> Any:
    reader = vtk.vtkOpenFOAMReader()
    reader.SetFileName(str(next(case.glob("*.foam"))))
    reader.UpdateInformation()
    reader.UpdateTimeStep(time or reader.GetTimeValues().GetRange()[1])
    mesh = reader.GetOutput().GetBlock(0)
    mesh.GetPointData().SetActiveVectors("pointD")
    warp = vtk.vtkWarpVector()
    warp.SetInputData(mesh)
    warp.Update()
    return warp.GetOutput()


def coloured(mesh: Any, field: str) -> Any:
    colours = vtk.vtkLookupTable()
    for i in range(256):
        colours.SetTableValue(i, *colormaps["viridis"](i))
    mesh.GetPointData().SetActiveScalars(field)
    mapper = vtk.vtkDataSetMapper()
    mapper.SetInputData(mesh)
    mapper.SetLookupTable(colours)
    mapper.SetScalarRange(mesh.GetPointData().GetScalars().GetRange())
    actor = vtk.vtkActor()
    actor.SetMapper(mapper)
    actor.GetProperty().SetAmbient(0.35)
    actor.GetProperty().SetDiffuse(0.65)
    return actor


def scene(panel: Panel, size: int) -> Any:
    renderer = vtk.vtkRenderer()
    renderer.SetBackground(1, 1, 1)
    actor = coloured(deformed_mesh(TUTORIALS / panel.case, panel.time), panel.field)
    actor.GetProperty().SetEdgeVisibility(panel == BRACKET)
    renderer.AddActor(actor)
    camera = renderer.GetActiveCamera()
    camera.SetPosition(panel.eye)
    camera.SetViewUp(panel.up)
    camera.ParallelProjectionOn()
    renderer.ResetCamera()
    camera.Zoom(1 if panel == BRACKET else 0.85)
    title = vtk.vtkTextActor()
    title.SetInput(panel.title)
    title.SetPosition(size // 2, 4)
    title.GetTextProperty().SetJustificationToCentered()
    title.GetTextProperty().SetColor(0, 0, 0)
    title.GetTextProperty().SetFontSize(16)
    renderer.AddActor2D(title)
    return renderer


def main() -> None:
    window = vtk.vtkRenderWindow()
    pictures = {"bracket": ([BRACKET], 600), "modes": (MODES, 340)}
    panels, size = pictures.get(Path(sys.argv[1]).stem, (PANELS, 340))
    window.SetSize(size * len(panels), size)
    for i, panel in enumerate(panels):
        renderer = scene(panel, size)
        renderer.SetViewport(i / len(panels), 0, (i + 1) / len(panels), 1)
        window.AddRenderer(renderer)
    window.Render()
    picture = vtk.vtkWindowToImageFilter()
    picture.SetInput(window)
    writer = vtk.vtkPNGWriter()
    writer.SetInputConnection(picture.GetOutputPort())
    writer.SetFileName(sys.argv[1])
    writer.Write()


if __name__ == "__main__":
    main()
