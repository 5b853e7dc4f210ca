//! The rule against firing twice at one zero, and against falling through it.

/// The height of a rebound that counts, in roundings. Rounding alone can keep lower ones going for ever.
const CLEARANCE: f64 = 512.0;

/// How an event stands to the zero where it last fired. `far` is the sign that it crossed to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Contact {
    /// It has left that zero behind.
    Clear,
    /// It fired at the present point, moving to the far side at `speed` by the field.
    ///
    /// The speed can be negative, since the crossing is that of the polynomial: at a graze within the error
    /// of the step, or where a stiff field magnifies that error. So what counts is how a reset changes it.
    Fired { far: f64, speed: f64 },
    /// It went on after a restart, and is still within `band` of zero: the error that the state may have.
    ///
    /// A stiff field at once undoes the error of a restart, which may take the function back across zero
    /// and then forward again. Only leaving the band on the near side is a new crossing.
    Leaving { far: f64, band: f64 },
    /// A reset turned it back, and it has yet to show on the near side. Rounding left it `depth` beyond
    /// zero, and coming back from there is no crossing.
    Rebounding { far: f64, depth: f64 },
}

impl Contact {
    /// The contact of a function that is still on its zero after a restart, with this value and rate.
    pub(super) fn after_restart(self, value: f64, rate: f64, band: f64, resets: bool) -> Self {
        let rebound = |far: f64| Self::Rebounding { far, depth: (value * far).max(0.0) };
        match self {
            Self::Clear | Self::Leaving { .. } => self,
            Self::Rebounding { far, .. } => rebound(far),
            Self::Fired { far, speed } => {
                // A standstill is the limit of a rebound, but only a reset can be meant to make one.
                let turned = rate * far < 0.0 || (rate == 0.0 && resets);
                if turned && rate * far < speed { rebound(far) } else { Self::Leaving { far, band } }
            }
        }
    }

    /// Whether a reset to this `rate` has turned round a function that was already on its way back.
    ///
    /// That is a bounce too low for the step to resolve, and it would send a ball through the floor.
    pub(super) fn is_driven_through(self, rate: f64) -> bool {
        matches!(self, Self::Fired { far, speed } if speed < 0.0 && rate * far >= 0.0)
    }

    /// The value at which the function next crosses.
    pub(super) fn level(self) -> f64 {
        if let Self::Leaving { far, band } = self { -far * band } else { 0.0 }
    }

    /// Whether the contact lasts at this value, for a function whose rounding is of size `grain`.
    pub(super) fn lasts(self, value: f64, grain: f64) -> bool {
        match self {
            Self::Clear | Self::Fired { .. } => false,
            Self::Leaving { band, .. } => value.abs() < band,
            Self::Rebounding { far, .. } => value * far >= -CLEARANCE * grain,
        }
    }

    /// The side that the function counts as being on, if its value is no guide.
    pub(super) fn side(self) -> Option<f64> {
        match self {
            Self::Clear => None,
            Self::Fired { far, .. } | Self::Leaving { far, .. } => Some(far),
            Self::Rebounding { far, .. } => Some(-far),
        }
    }
}
