//! Curves in space where two implicit surfaces meet.
//!
//! An octree, pruned by interval arithmetic, gives starting points. From each that is not on a known branch, `march`
//! follows the curve both ways.

mod march;

use glam::DVec3;

use super::branch::{self, Locus};
use super::interval::Interval;
use super::limits::{self, Accuracy, Budget};
use super::{Formula, FormulaError};
use crate::Bounds;
use crate::curve::Curve;

/// The octree's depth: 64 cells along each side.
const LEVELS: usize = 6;
/// Cells are divided off centre, so that no starting point lies on a plane of symmetry.
const DIVIDE_AT: DVec3 = DVec3::new(0.5013, 0.4979, 0.5031);

/// The curve f(x, y, z) = g(x, y, z) = 0 within a box.
///
/// ```
/// use loftsman::Bounds;
/// use loftsman::formula::SpaceCurve;
///
/// let bounds = Bounds::of([[-3.0; 3], [3.0; 3]]);
/// let loops = SpaceCurve::new("x^2 + y^2 = 4", "x^2 + z^2 = 1", bounds)?.trace()?;
/// assert_eq!(loops.len(), 2);
/// # Ok::<(), loftsman::formula::FormulaError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct SpaceCurve {
    formulas: [Formula; 2],
    bounds: Bounds,
    tolerance: Option<f64>,
}

impl SpaceCurve {
    /// Reads two equations in x, y and z, or formulas that are to equal zero.
    pub fn new(f: impl AsRef<str>, g: impl AsRef<str>, bounds: Bounds) -> Result<Self, FormulaError> {
        let parse = |text, name| Formula::parse(text, &["x", "y", "z"]).map_err(|error| error.in_formula(name));
        let formulas = [parse(f.as_ref(), "f")?, parse(g.as_ref(), "g")?];
        limits::check_sides(bounds, 3, limits::is_divisible)?;
        Ok(Self { formulas, bounds, tolerance: None })
    }

    /// The largest distance from a traced curve to the true one, as for [`Implicit`](super::Implicit::tolerance).
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// The box that the curve is confined to.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The branches, each in order along its length and closed if it is a loop. They run straight through crossings.
    pub fn trace(&self) -> Result<Vec<Curve>, FormulaError> {
        let accuracy = Accuracy::within(self.bounds, self.tolerance)?;
        let surfaces = Surfaces { formulas: &self.formulas, accuracy, budget: Budget::new(Budget::FULL) };
        let mut seeds = Vec::new();
        surfaces.sow(self.bounds, LEVELS, &mut seeds)?;
        // Branches are best begun where the surfaces cross most squarely, far from any node.
        let mut seeds: Vec<_> = seeds.into_iter().map(|seed| (surfaces.crossing(seed).length(), seed)).collect();
        seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
        let lines = march::polylines(&surfaces, self.bounds, seeds.into_iter().map(|(_, seed)| seed))?;
        branch::curves(&surfaces, &lines, self.bounds)
    }
}

struct Surfaces<'a> {
    formulas: &'a [Formula; 2],
    accuracy: Accuracy,
    budget: Budget,
}

impl Surfaces<'_> {
    /// Collects a point of the curve near each smallest cell that both surfaces may enter.
    fn sow(&self, cell: Bounds, levels: usize, seeds: &mut Vec<DVec3>) -> Result<(), FormulaError> {
        self.budget.check()?;
        let sides =
            [0, 1, 2].map(|axis| Interval::between(cell.min[axis], cell.max[axis]).widened(self.accuracy.resolution));
        let may_enter = |formula| {
            self.budget.spend(formula, Budget::ENCLOSURE);
            formula.enclose(sides).value.contains(0.0)
        };
        if !self.formulas.iter().all(may_enter) {
            return Ok(());
        }
        let middle = cell.min + cell.size() * DIVIDE_AT;
        if levels == 0 {
            seeds.extend(self.solve(middle, None, 2.0 * cell.diagonal()));
            return Ok(());
        }
        cell.corners().into_iter().try_for_each(|corner| self.sow(Bounds::of([corner, middle]), levels - 1, seeds))
    }

    /// Each surface's unit normal, and how far along it the point is from the surface, to first order.
    fn planes(&self, point: DVec3) -> [(DVec3, f64); 2] {
        self.formulas.each_ref().map(|formula| {
            self.budget.spend(formula, Budget::JET);
            let jet = formula.jet(point.to_array());
            let gradient = DVec3::from(jet.slopes);
            (gradient.normalize_or_zero(), if jet.value == 0.0 { 0.0 } else { jet.value / gradient.length() })
        })
    }

    /// The cross product of the normals: along the curve, and as long as the sine of the angle between the surfaces.
    fn crossing(&self, point: DVec3) -> DVec3 {
        let [(f, _), (g, _)] = self.planes(point);
        f.cross(g)
    }

    /// Newton's method, at right angles to `along`, or by the shortest way if there is none.
    fn solve(&self, start: DVec3, along: Option<DVec3>, reach: f64) -> Option<DVec3> {
        let mut point = start;
        // Where the surfaces only touch, each step gains a single bit.
        for _ in 0..f64::MANTISSA_DIGITS {
            let [(f, off_f), (g, off_g)] = self.planes(point);
            let along = along.unwrap_or(f.cross(g));
            let rounding = 2.0 * f64::EPSILON * point.abs().max_element();
            let is_exact = off_f.abs() <= rounding && off_g.abs() <= rounding;
            let step = (g.cross(along) * off_f + along.cross(f) * off_g) / along.dot(f.cross(g));
            if !is_exact {
                point -= step;
            }
            if !point.is_finite() || point.distance(start) > 2.0 * reach {
                return None;
            }
            if is_exact || step.length() < self.accuracy.resolution / 256.0 {
                // Newton's steps are short beside a pole too.
                let vanishes = |formula: &Formula| formula.vanishes(point.to_array(), self.accuracy.resolution / 64.0);
                return (point.distance(start) <= reach && self.formulas.iter().all(vanishes)).then_some(point);
            }
        }
        None
    }
}

impl Locus for Surfaces<'_> {
    fn project(&self, point: DVec3, along: DVec3, reach: f64) -> Option<DVec3> {
        self.solve(point, Some(along), reach)
    }

    fn tangent(&self, point: DVec3) -> DVec3 {
        self.crossing(point).normalize_or_zero()
    }

    fn accuracy(&self) -> Accuracy {
        self.accuracy
    }

    fn budget(&self) -> &Budget {
        &self.budget
    }
}
