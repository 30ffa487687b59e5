// Culls each span and counts its steps, or leaves it to `walk`.

// A span that pokes out of the view is still stepped evenly if this many steps do.
const FEW_STEPS = 16.0;
// More than this would keep one invocation busy for long, and equal steps would be mostly wasted.
const MOST_STEPS = 256.0;
// The share of the tolerance that rounding may take.
const NOISE_SHARE = 0.125;
// The share that merging may take. Ripples widen a line's ink, and ironing out higher ones would thin it visibly.
// A ribbon takes it all, since its soft edges pile up on ripples and make it too heavy instead.
const MERGING_SHARE = 0.5;
// Longer spans are not worth merging. In pixels.
const LONGEST_MERGED = 4.0;

// Guessing as if the parts were equally long takes turns with halving, which bounds the worst case.
fn part_of_span(span: u32) -> u32 {
    var among = vec2u(0u, page.part_count);
    var spans = vec2u(0u, page.span_count);
    var halving = false;
    var guess = 0u;
    // Declared here because naga's GLSL cannot carry a `let` into `continuing`.
    var passed = vec2(false);
    loop {
        let share = select((f32(span - spans.x) + 0.5) / f32(spans.y - spans.x), 0.5, halving);
        guess = min(among.x + u32(share * f32(among.y - among.x)), among.y - 1u);
        let part = load_part(guess);
        let end = part.first_span + part.span_count;
        passed = vec2(span >= end, span < part.first_span);
        among = select(among, vec2u(guess + 1u, guess), passed);
        spans = select(spans, vec2u(end, part.first_span), passed);
        halving = !halving;
        continuing {
            break if !any(passed) || among.x >= among.y;
        }
    }
    return guess;
}

fn bezier_points(c: mat4x4f) -> mat4x4f {
    return mat4x4f(c[3], c[3] + c[2] / 3.0, c[3] + (2.0 * c[2] + c[1]) / 3.0, c[3] + c[2] + c[1] + c[0]);
}

fn least(values: vec4f) -> f32 {
    return min(min(values.x, values.y), min(values.z, values.w));
}

fn greatest(values: vec4f) -> f32 {
    return -least(-values);
}

// Equal steps that keep every chord within the tolerance on the screen, and in depth. Neither is rounded up.
//
// A point on the screen is N / w. About a centre c, with the curve inside a radius r of it, a chord over a step h is
// off by at most h² / 8 · (|N″ - c·w″| + r·|w″|) / min w (after Zheng and Sederberg, 2000). With no weights and no
// perspective that is Wang's formula. Depth is bounded in the same way.
fn steps_for(c: mat4x4f, hull: mat4x4f, w: vec4f, look: Look) -> vec2f {
    let axes = transpose(hull);
    let x = axes[0] / w;
    let y = axes[1] / w;
    let depth = axes[2] / max(axes[3], vec4f(TINY));
    let low = vec3f(least(x), least(y), least(depth));
    let high = vec3f(greatest(x), greatest(y), greatest(depth));
    let center = 0.5 * (low + high);
    let extent = vec2f(0.5 * distance(low.xy, high.xy), 0.5 * (high.z - low.z));
    // A cubic's second derivative is greatest at an end.
    let at_start = bend_of(2.0 * c[1] / least(w), center, extent);
    let at_end = bend_of((6.0 * c[0] + 2.0 * c[1]) / least(w), center, extent);
    return sqrt(max(at_start, at_end) * vec2f(1.0, depth_weight(look)) / (8.0 * tolerance_of(look)));
}

// On the screen, and in depth.
fn bend_of(second: vec4f, center: vec3f, extent: vec2f) -> vec2f {
    let w = weighted_w(second);
    let about_center = second.xyz - center * vec3f(w, w, second.w);
    return vec2f(length(about_center.xy), abs(about_center.z)) + extent * abs(vec2f(w, second.w));
}

// That bound also counts sliding along a chord, which a plain line does not show. This tries fewer steps, measuring
// only across each chord: there the error is a cubic with roots at both ends, so its greatest value is known.
fn fewest_steps(c: mat4x4f, bound: vec2f, least_w: f32, tolerance: f32) -> f32 {
    let to_screen = mat4x3f(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, eye.w_slope, 0.0, 0.0, eye.w_offset);
    let screen = to_screen * c * (1.0 / least_w);
    let enough = max(ceil(max(bound.x, bound.y)), 1.0);
    var steps = select(enough, max(ceil(max(0.5 * bound.x, bound.y)), 1.0), enough <= FEW_STEPS);
    var step = 0.0;
    while step < steps && steps < enough {
        let h = 1.0 / steps;
        let t = (step + 0.5) * h;
        let a = screen * powers(t - 0.5 * h);
        let b = screen * powers(t + 0.5 * h);
        let chord = b.xy / b.z - a.xy / a.z;
        let normal = across(direction_or(chord, vec2f()));
        let off = vec3f(normal, -dot(normal, a.xy / a.z)) * screen;
        let error = h * h / 8.0 * greatest_bulge(abs(6.0 * off.x * t + 2.0 * off.y), h * abs(off.x));
        // A curve that slides by less than a quarter of the chord cannot run past its ends.
        let slide = tolerance * bound.x * bound.x * h * h;
        let fits = error <= tolerance && 4.0 * slide <= length(chord);
        step = select(0.0, step + 1.0, fits);
        steps += f32(!fits);
    }
    return steps;
}

// The maximum of (1 - x²)(even + odd·x) between -1 and 1.
fn greatest_bulge(even: f32, odd: f32) -> f32 {
    let x = odd / max(even + sqrt(even * even + 3.0 * odd * odd), TINY);
    return (1.0 - x * x) * (even + odd * x);
}

fn powers(t: f32) -> vec4f {
    return vec4f(t * t * t, t * t, t, 1.0);
}

// For `Note::leg`.
fn leg_of(span: Span, hull: mat4x4f, look: Look) -> vec4f {
    let start = hull[0].xyz / hull[0].w;
    let end = hull[3].xyz / hull[3].w;
    let leg = vec3f(pixel_of(end) - pixel_of(start), (end.z - start.z) / w_of(start.z) * depth_weight(look));
    if ANY_MEASURED && has(look.flags, MEASURED) {
        return vec4f(leg, arc_at(span, 1.0));
    }
    return vec4f(leg, length(leg));
}

// What is left for merging once a span is a single chord, in units of `SLACK_UNIT`.
fn slack_of(bound: vec2f, leg: vec3f, look: Look) -> u32 {
    let share = select(MERGING_SHARE, 1.0, has(look.flags, THIN));
    let unused = saturate(share - max(bound.x * bound.x, bound.y * bound.y)) * tolerance_of(look) / frame.tolerance;
    return select(0u, u32(f32(MOST_SLACK) * unused), length(leg) < LONGEST_MERGED);
}

fn style_flags(look: Look) -> u32 {
    let is_thin = has(look.flags, THIN);
    let is_pointed = !is_thin && look.radius == 0.0 && look.join != JOIN_ROUND;
    return u32(has(look.flags, MEASURED)) * NEEDS_ARCS + u32(is_thin) * NEEDS_TWINS + u32(is_pointed) * KEEPS_CORNERS;
}

// Notes a span's coefficients and its leg, and returns its shape and its optional points.
fn classify(index: u32, span: Span, look: Look) -> vec2u {
    let joints = joints_of(span);
    let shape = joints.x | (joints.y << 2u) | style_flags(look);
    let cubic = cubic_of(span, look);
    let hull = bezier_points(cubic.coefficients);
    let margin = margin_of(look);
    let a = inside_sides(hull[0], margin);
    let b = inside_sides(hull[1], margin);
    let c = inside_sides(hull[2], margin);
    let d = inside_sides(hull[3], margin);
    let past_near = eye.near_plane * hull;
    let weights = vec4f(0.0, 0.0, 0.0, 1.0) * hull;
    let w = vec4f(0.0, 0.0, eye.w_slope, eye.w_offset) * hull;

    // Only positive weights keep a curve inside its hull.
    let bounded = span.part.order <= 4u && least(weights) > 0.0;
    let unseen = least(max(max(a, b), max(c, d))) < -cubic.noise || greatest(past_near) < -cubic.noise;
    let bound = steps_for(cubic.coefficients, hull, max(w, vec4f(TINY)), look);
    let in_view = least(min(min(a, b), min(c, d))) >= 0.0;
    let accurate = cubic.noise < NOISE_SHARE * max(frame.tolerance, 0.1) * least(w);
    if (bounded && unseen) || (span.part.host != 0u && !cubic.usable) {
        return vec2u();
    }
    let short = all(bound <= vec2f(select(FEW_STEPS, MOST_STEPS, in_view)));
    if bounded && accurate && short && least(past_near) > 0.0 {
        let plain = look.radius == 0.0 && !has(look.flags, MEASURED);
        let needed = select(vec2f(max(bound.x, bound.y)), bound, plain);
        let steps = fewest_steps(cubic.coefficients, needed, least(w), tolerance_of(look));
        let leg = leg_of(span, hull, look);
        notes[index].leg = leg;
        notes[index].coefficients = cubic.coefficients;
        let slack = slack_of(bound, leg.xyz, look) * SLACK_UNIT;
        return vec2u(shape | joining_flags(shape, vec2(true)) | slack | STRAND, u32(steps) - 1u);
    }
    return vec2u(shape | HARD, 0u);
}

@compute @workgroup_size(WORKGROUP)
fn count(@builtin(global_invocation_id) id: vec3u) {
    if id.x > page.span_count {
        return;
    }
    let part = part_of_span(min(id.x, page.span_count - 1u));
    let span = span_at(id.x, part);
    let look = load_look(span.part.object);
    var counted = vec2u();
    if id.x < page.span_count && has(look.flags, SHOWN) {
        counted = classify(id.x, span, look);
    }
    store_tally(id.x, Tally(part, span.part.object, counted.x, counted.y));
    if has(counted.x, HARD) {
        let place = atomicAdd(&state.hard_count, 1u);
        state.hard[place] = id.x;
        atomicMax(&state.walk_workgroups, place / WORKGROUP + 1u);
    }
}
