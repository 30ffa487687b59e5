// Shows each end of a closed curve its neighbour across the seam.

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

@compute @workgroup_size(WORKGROUP)
fn close_seam(@builtin(global_invocation_id) id: vec3u) {
    let part = load_part(min(id.x, page.part_count - 1u));
    let head = first_point(part.first_span);
    let end = first_point(part.first_span + part.span_count);
    if id.x >= page.part_count || part.span_count != part.spans_in_all || end < head + 4u {
        return;
    }
    if has(load_point(head + 1u).tag, SEAM) && has(load_point(end - 2u).tag, SEAM) && has(load_point(end - 1u).tag, TAIL) {
        move_point(head, beside(end - 2u, ~0u));
        move_point(end - 1u, beside(head + 1u, 1u));
    }
}
