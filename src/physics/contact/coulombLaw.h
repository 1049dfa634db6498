// The law of contact with Coulomb friction, as an augmented Lagrangian. See docs/contact.md.
//
// The multiplier is the force that the face's own stress needs. Less a stiffness times the gap and
// the slide, it is projected on the friction cone. A face is in balance only where that gives the
// same force back, and then the stiffness has dropped out.
#pragma once

#include <stdbool.h>

#include "core/tensor.h"

typedef enum { OPEN, STICKING, SLIDING } ContactStatus;

typedef struct {
    Vector multiplier, lastForce; // N; the latter at the end of the last step
    Vector normal;                // out of the other body
    Vector slide;                 // relative to that, in this step
    double gap, slack;            // a gap below the latter is closed
    double engagement;            // 1; less where the other side gives way, or covers only a part
    double friction;
    bool staysClosed; // it touched in the last iterate, and does so until its pressure is gone
    double normalStiffness, slideStiffness; // N/m
    double secantShare;                     // see Interfaces
} ContactPoint;

// The force on the face, and its derivatives.
typedef struct {
    ContactStatus status;
    Vector force, byGap;
    Tensor byMultiplier, bySlide, byNormal;
} Reaction;

Reaction react(const ContactPoint *point);
