// Thin, solid, opaque lines: one triangle strip with two vertices a point.
//
// Neighbouring quads share their mitered edge, so no pixel is drawn twice at a joint. The head and the tail of a
// strand collapse onto its outer vertices, which leaves the triangles between strands with no area.

// The cosine of the sharpest turn that is mitered, a little over a right angle. Sharper ones are cut square,
// with a tip of a round join's area.
const SHARPEST = -0.1;

// Stands for the distance to an end that is not next door.
const NO_END = 2.0;

struct Ribbon {
    @builtin(position) position: vec4f,
    // The distances inside the left edge, the right edge, the start and the end.
    @location(0) inside: vec4f,
    // One over the width of the soft edge; and a number that is zero unless the segment has a cap.
    @location(1) sharpness_and_cap: vec2f,
    @location(2) @interpolate(flat, either) color: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) id: u32) -> Ribbon {
    let slot_tag = load_point(id / 2u).tag;
    let index = id / 2u + u32(has(slot_tag, HEAD)) - u32(has(slot_tag, TAIL));
    let side = select(-1.0, 1.0, (has(id, 1u) || has(slot_tag, TAIL)) && !has(slot_tag, HEAD));
    let here = load_point(index);
    let before = load_point(index - 1u - u32(has(here.tag, TWIN_BEHIND)));
    let after = load_point(index + 1u + u32(has(here.tag, TWIN_AHEAD)));
    let look = load_look(here.tag >> TAG_BITS);
    let half_width = look.half_width;

    let pixel = pixel_of(here.position);
    let back = pixel - pixel_of(before.position);
    let on = pixel_of(after.position) - pixel;
    let arriving = direction_or(back, direction_or(on, vec2f(1.0, 0.0)));
    let leaving = direction_or(on, arriving);
    let cosine = dot(arriving, leaving);
    let own = select(leaving, arriving, has(here.tag, DRAWN));
    let miter = select(own, (arriving + leaving) / max(1.0 + cosine, 0.25), cosine > SHARPEST);

    let is_twin = has(here.tag, TWIN_AHEAD | TWIN_BEHIND);
    let edge = edge_width(select(direction_or(miter, own), own, is_twin));
    let radius = drawn_radius(half_width);
    let fringe = 0.5 * edge + select(0.0, SAMPLE_REACH, MULTISAMPLED);
    let reach = radius + fringe;
    // A capped end is moved out to where its ink ends. It and the point next to it measure their distance from there.
    let cap = cap_length(look.cap, half_width);
    let capped = has(here.tag, CAP);
    let has_tip = is_twin && cosine <= SHARPEST && look.join == JOIN_ROUND;
    let tip = select(0.0, -cosine * cap_length(CAP_ROUND, half_width), has_tip);
    let outwards = select(tip, cap + fringe, capped);
    let shift = select(-outwards, outwards, has(here.tag, DRAWN));
    let is_end = vec2(capped && !has(here.tag, DRAWN), capped && has(here.tag, DRAWN));
    let by_end = vec2(has(before.tag, CAP), has(after.tag, CAP));
    let to_ends = select(select(vec2f(NO_END), vec2f(length(back), length(on)), by_end), vec2f(), is_end);
    let inside = vec4f(radius + vec2f(side, -side) * reach, to_ends + cap + vec2f(shift, -shift));

    let corner = pixel + across(miter) * (side * reach) + own * shift;
    let position = clip_position(corner, buffer_depth(pixel, here.position.z, line_lift(half_width)));
    let color = output_srgb(look.color, hairline_fade(half_width));
    return Ribbon(position, inside, vec2f(1.0 / edge, f32(capped)), color);
}

fn paint(ribbon: Ribbon) -> vec4f {
    let inside = saturate(ribbon.inside * clamp(ribbon.sharpness_and_cap.x, 1.0, 1.42) + 0.5);
    let lengthwise = select(1.0, max(inside.z + inside.w - 1.0, 0.0), ribbon.sharpness_and_cap.y != 0.0);
    return ribbon.color * (min(inside.x, inside.y) * lengthwise);
}

@fragment
fn fragment(ribbon: Ribbon) -> @location(0) vec4f {
    return paint(ribbon);
}

@fragment
fn fragment_of_core(ribbon: Ribbon) -> @location(0) vec4f {
    if paint(ribbon).a < CORE {
        discard;
    }
    return vec4f();
}
