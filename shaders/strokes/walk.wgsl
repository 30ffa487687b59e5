// Flattens the spans that equal steps do not suit: those of high degree, those that cross the near plane, and those
// that are mostly out of view.
//
// Over a step h, a span strays from its chord by at most h² / 8 times a bound on its second derivative. So two points
// tell whether the stretch between them is out of view, flat enough, or neither. The walk doubles its step over the
// first kind and halves it on the last, and so finds the visible part of a span a billion pixels long in a few dozen
// tries. Points are computed in wide arithmetic and rounded only in eye space.
//
// The same pipeline runs twice, to count and then to write, so that both runs decide alike.

// The parameter is an integer, of which this is 1.
const WHOLE = 0x80000000u;
// How far out of view, in pixels, a point may be and still be rounded harmlessly.
const GUARD = 4096.0;
// Mesa's software device ends all loops of an invocation after 65,535 turns in all.
const MOST_TURNS = 60000u;

// Of tⁱ for a matrix basis; of tⁱ(1 - t)ⁿ⁻ⁱ above degree 3.
var<private> coefficients: array<Wide, 32>;

fn weighted_row(span: Span, index: u32) -> Wide {
    let row = row_of(span, index);
    let position = eye_position(objects[span.part.object].to_world, row);
    let homogeneous = Wide(vec4f(position.high.xyz, 1.0), vec4f(position.low.xyz, 0.0));
    return wide_product(homogeneous, wide_splat(row.high.w, row.low.w));
}

fn wide_difference(a: Wide, b: Wide) -> Wide {
    return wide_sum(a, Wide(-b.high, -b.low));
}

// Fills `coefficients`, and returns a bound on each coordinate of the second derivative.
fn load_coefficients(span: Span) -> vec4f {
    let order = span.part.order;
    let basis = span.part.basis;
    var previous = Wide();
    var leg = Wide();
    var bend = vec4f();
    for (var index = 0u; index < order; index++) {
        let row = weighted_row(span, index);
        if order > 4u {
            let binomial = tables[basis + index];
            coefficients[index] = wide_product(row, wide_splat(binomial.x, binomial.y));
        }
        for (var power = 0u; power < 4u && order <= 4u; power++) {
            let entry = wide_splat(tables[basis + 3u - power][index], tables[basis + 7u - power][index]);
            coefficients[power] = wide_sum(coefficients[power], wide_product(row, entry));
        }
        let next_leg = wide_difference(row, previous);
        bend = select(bend, max(bend, abs(wide_difference(next_leg, leg).high)), index >= 2u);
        previous = row;
        leg = next_leg;
    }
    let at_start = 2.0 * coefficients[2].high;
    let cubic_bend = max(abs(at_start), abs(at_start + 6.0 * coefficients[3].high));
    return select(cubic_bend, bend * f32((order - 1u) * (order - 2u)), order > 4u);
}

fn wide_parameter(t: u32) -> Wide {
    return exact_sum(vec4f(f32(t & 0xffff0000u) / f32(WHOLE)), vec4f(f32(t & 0xffffu) / f32(WHOLE)));
}

fn point_at(t: u32, order: u32) -> vec4f {
    let forth = wide_parameter(t);
    let back = wide_parameter(select(WHOLE, WHOLE - t, order > 4u));
    var power = forth;
    var sum = coefficients[0];
    for (var index = 1u; index < order; index++) {
        sum = wide_sum(wide_product(sum, back), wide_product(coefficients[index], power));
        power = wide_product(power, forth);
    }
    return sum.high;
}

// A chord, less what is before the near plane.
struct Chord {
    start: vec4f,
    end: vec4f,
    // The shares of the whole chord at which those lie.
    kept: vec2f,
    // Whether any of it is left.
    seen: bool,
    // Whether the curve over it is surely out of view.
    hidden: bool,
    // Its error as a share of the tolerance.
    error: f32,
}

fn judge(a: vec4f, b: vec4f, stray: vec4f, look: Look) -> Chord {
    let margin = margin_of(look);
    let near = vec2f(dot(eye.near_plane, a), dot(eye.near_plane, b));
    let sideways = inside_sides(vec4f(0.0, 0.0, stray.zw), margin) + stray.xyxy;
    let outside = any(max(inside_sides(a, margin), inside_sides(b, margin)) + sideways < vec4f());
    let hidden = outside || max(near.x, near.y) + dot(abs(eye.near_plane), stray) < 0.0;

    let before = near < vec2f();
    let crossing = near.x / select(1.0, near.x - near.y, before.x != before.y);
    let kept = select(vec2f(0.0, 1.0), vec2f(crossing), before);
    let start = select(a, mix(a, b, crossing), before.x);
    let end = select(b, mix(a, b, crossing), before.y);
    let seen = !all(before);

    let least_w = select(abs(weighted_w(a)), min(weighted_w(start), weighted_w(end)), seen);
    let relative = min(stray / max(least_w - weighted_w(stray), TINY), vec4f(1e15));
    let farthest = max(abs(a.xy), abs(b.xy)) / max(min(weighted_w(a), weighted_w(b)), TINY);
    let radius = length(min(farthest, 0.5 * frame.size + margin.x));
    let on_screen = length(relative.xy) + radius * weighted_w(relative);
    let in_depth = relative.z + relative.w * abs(a.z / a.w);
    let error = max(on_screen, in_depth * depth_weight(look)) / tolerance_of(look);

    let guard = margin + vec2f(GUARD, 0.0);
    let guarded = all(min(inside_sides(start, guard), inside_sides(end, guard)) >= vec4f());
    // Cutting a long chord close to the eye would magnify its rounding.
    let cut_well = !any(before) || abs(weighted_w(a - b)) <= 64.0 * least_w;
    return Chord(start, end, kept, seen, hidden, select(max(error, 4.0), error, !seen || (guarded && cut_well)));
}

// What the walk has found so far.
struct Trail {
    // Whether this is the run that writes.
    writing: bool,
    strands: u32,
    optional: u32,
    reaches: vec2<bool>,
    // Whether a strand is under way. Its latest point waits here until it is known whether it is the last.
    open: bool,
    position: vec3f,
    t: f32,
}

var<private> trail: Trail;

fn extend_trail(chord: Chord, range: vec2f, at_start: bool) {
    let t = mix(range.xx, range.yy, chord.kept);
    if trail.open {
        trail.optional++;
        if trail.writing && (pen.optional_before + trail.optional) % max(state.divisor, 1u) == 0u {
            draw_to(trail.position, trail.t, 0u);
        }
    } else {
        trail.strands++;
        trail.reaches.x = trail.reaches.x || at_start;
        if trail.writing {
            start_strand(chord.start.xyz / chord.start.w, t.x, at_start);
        }
    }
    trail.open = true;
    trail.position = chord.end.xyz / chord.end.w;
    trail.t = t.y;
}

fn break_trail(at_end: bool) {
    if trail.open && trail.writing {
        finish_strand(trail.position, trail.t, at_end);
    }
    trail.reaches.y = trail.open && at_end;
    trail.open = false;
}

// Returns whether it had to hurry.
fn walk_span(span: Span, look: Look) -> bool {
    let order = max(span.part.order, 4u);
    let bend = load_coefficients(span);
    var tries = MOST_TURNS / (order + 2u);
    let hurry_from = tries / 8u;
    var t = 0u;
    var step = WHOLE;
    var here = coefficients[0].high;
    for (; t < WHOLE; tries--) {
        let shortest = select(1u, (WHOLE - t - 1u) / max(tries, 1u) + 1u, tries < hurry_from);
        step = min(max(step, shortest), WHOLE - t);
        let there = point_at(t + step, order);
        let h = f32(step) / f32(WHOLE);
        let chord = judge(here, there, bend * (h * h / 8.0), look);
        // The error goes with the square of the step.
        let factor = select(clamp(0.95 * inverseSqrt(max(chord.error, TINY)), 0.5, 2.0), 2.0, chord.hidden);
        if chord.hidden || chord.error <= 1.0 || step <= shortest {
            let drawn = chord.seen && !chord.hidden;
            let whole = drawn && chord.kept.y == 1.0;
            if drawn {
                extend_trail(chord, vec2f(f32(t), f32(t + step)) / f32(WHOLE), t == 0u && chord.kept.x == 0.0);
            }
            t += step;
            here = there;
            if !whole || t == WHOLE {
                break_trail(whole);
            }
        }
        step = u32(min(f32(step) * factor, f32(WHOLE)));
    }
    return tries + 1u < hurry_from;
}

@compute @workgroup_size(WORKGROUP)
fn walk(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= atomicLoad(&state.hard_count) {
        return;
    }
    let index = state.hard[id.x];
    let tally = load_tally(index);
    trail.writing = state.divisor != 0u;
    if trail.writing {
        if tally.shape < STRAND {
            return;
        }
        pick_up_pen(index, tally);
    }
    let hurried = walk_span(span_at(index, tally.part), load_look(tally.object));
    if !trail.writing {
        let shape = tally.shape | joining_flags(tally.shape, trail.reaches) | (trail.strands * STRAND);
        store_tally(index, Tally(tally.part, tally.object, shape, trail.optional));
        atomicAdd(&state.exhausted, u32(hurried));
    }
}
