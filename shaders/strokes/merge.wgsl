// Lets one segment stand for a run of short spans, so that a frame costs what is seen and not what is stored.
//
// A chord is run through at a steady speed, as the curve is by its arc length. A joint that is left out must be near
// the chord's point at the same share of the way, which confines the chord's velocity to a box. Each further joint
// narrows the box, and the run ends when the velocity to the next end falls outside it. Dashes keep their places too.

// The box is a hexagon on the screen, which fits in a circle better than a square, times an interval of depth.
const HEXAGON = mat3x4f(1.0, 0.5, -0.5, 0.0, 0.0, 0.866, 0.866, 0.0, 0.0, 0.0, 0.0, 0.866);
const INRADIUS = 0.866;

// The cosine of the most that a ribbon may turn without twins.
const GENTLE = 0.0;
// The cosine of a turn at which all joins look alike.
const STRAIGHT = 0.99;

struct Run {
    // The sum of its spans' legs.
    leg: vec4f,
    least_velocity: vec4f,
    most_velocity: vec4f,
    // Whether its chord must go on gently from the segment before; and that segment, or zero if it is not known.
    is_led: bool,
    arrival: vec2f,
}

fn run_after(arrival: vec2f, is_led: bool) -> Run {
    return Run(vec4f(), vec4f(-1e37), vec4f(1e37), is_led, arrival);
}

// Never, if either has no length.
fn turns_less(before: vec2f, after: vec2f, cosine: f32) -> bool {
    return dot(before, after) > cosine * length(before) * length(after);
}

fn velocity_of(leg: vec4f, offset: f32) -> vec4f {
    return (HEXAGON * leg.xyz + offset) / max(leg.w, TINY);
}

// The run with one more span, whose end may be `slack` pixels from the chord.
fn extended(run: Run, leg: vec4f, slack: f32) -> Run {
    let whole = run.leg + leg;
    let least = max(run.least_velocity, velocity_of(whole, -INRADIUS * slack));
    let most = min(run.most_velocity, velocity_of(whole, INRADIUS * slack));
    return Run(whole, least, most, run.is_led, run.arrival);
}

// Whether one chord would do for the run and a further span.
fn can_take(run: Run, leg: vec4f) -> bool {
    let whole = run.leg + leg;
    let velocity = velocity_of(whole, 0.0);
    let fits = all(run.least_velocity <= velocity) && all(velocity <= run.most_velocity);
    // Perspective makes a chord's speed on the screen unsteady, by the share that its depth changes.
    let steady = abs(whole.z) * eye.w_slope * length(whole.xyz) <= 0.1 * frame.tolerance;
    return fits && steady && (!run.is_led || turns_less(run.arrival, whole.xy, GENTLE));
}

// In pixels.
fn slack_in(shape: u32) -> f32 {
    return f32((shape / SLACK_UNIT) & MOST_SLACK) / f32(MOST_SLACK) * frame.tolerance;
}

fn is_kept_corner(shape: u32, leg: vec4f, next_leg: vec4f) -> bool {
    let is_corner = joints_in(shape).y == JOINT_CORNER;
    return is_corner && has(shape, KEEPS_CORNERS) && !turns_less(leg.xy, next_leg.xy, STRAIGHT);
}
