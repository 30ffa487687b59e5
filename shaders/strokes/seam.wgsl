// Shows each end of a closed curve its neighbour across the seam.

// In pixels.
const WIDEST_DOT = 0.5;
const MOST_DOT_POINTS = 64u;

// The nearest point that differs from the end at `index`, looking a few places along its strand.
fn beside(index: u32, step: u32) -> vec3f {
    let end = load_point(index).position;
    var at = index + step;
    for (var tries = 0u; tries < 8u; tries++) {
        let point = load_point(at);
        if has(point.tag, HEAD | TAIL) {
            break;
        }
        if distance(pixel_of(point.position), pixel_of(end)) > 0.01 {
            return point.position;
        }
        at += step;
    }
    return end;
}

fn move_point(index: u32, position: vec3f) {
    points[index] = packed(Point(position, points[index].w));
}

fn toggle_flags(index: u32, flags: u32) {
    points[index] ^= vec4u(0u, 0u, 0u, flags);
}

// Whether a loop is so small that it has no turns left to give it a shape.
fn is_dot(head: u32, end: u32) -> bool {
    let start = pixel_of(load_point(head).position);
    var is_near = end - head <= MOST_DOT_POINTS;
    for (var at = head + 1u; is_near && at < end; at++) {
        is_near = distance(pixel_of(load_point(at).position), start) < WIDEST_DOT;
    }
    return is_near;
}

@compute @workgroup_size(WORKGROUP)
fn close_seam(@builtin(global_invocation_id) id: vec3u) {
    let part = load_part(min(id.x, page.part_count - 1u));
    let head = first_point(part.first_span);
    let end = first_point(part.first_span + part.span_count);
    if id.x >= page.part_count || part.span_count != part.spans_in_all || end < head + 4u {
        return;
    }
    let start = load_point(head + 1u);
    if !has(start.tag & load_point(end - 2u).tag, SEAM) || !has(load_point(end - 1u).tag, TAIL) {
        return;
    }
    if is_dot(head, end) {
        // A wide line is rounded off wherever it just stops, while a ribbon needs caps.
        let flags = SEAM | select(0u, CAP, has(load_look(part.object).flags, THIN));
        toggle_flags(head + 1u, flags);
        toggle_flags(end - 2u, flags);
    } else {
        move_point(head, beside(end - 2u, ~0u));
        move_point(end - 1u, beside(head + 1u, 1u));
    }
}
