// Writes the strands of one span into the place that it was given.

struct Pen {
    span: Span,
    tally: Tally,
    role: u32,
    // The optional points of all earlier spans.
    optional_before: u32,
    next: u32,
    limit: u32,
    // The arc length within the span at the last point. It is negative if that point is before merged spans.
    arc: f32,
}

var<private> pen: Pen;

fn pick_up_pen(index: u32, tally: Tally) {
    let place = load_place(index);
    let before = counts_before(index, place);
    let after = capped_sum(before.xyxy, vec4u(fixed_points(tally.shape, place.role), tally.optional, 0u, 0u)).xy;
    let span = span_at(index, tally.part);
    pen = Pen(span, tally, place.role, before.y, points_kept(before), points_kept(after), -place.skipped);
}

fn needs_arcs() -> bool {
    return ANY_MEASURED && has(pen.tally.shape, NEEDS_ARCS);
}

fn put(position: vec3f, flags: u32) {
    if pen.next < pen.limit {
        points[pen.next] = packed(Point(position, (pen.tally.object << TAG_BITS) | flags));
    }
    pen.next++;
}

fn draw_to(position: vec3f, t: f32, flags: u32) {
    if needs_arcs() && pen.next < pen.limit {
        let start = span_along(pen.span);
        let arc = max(arc_at(pen.span, t), pen.arc);
        links[pen.next].along = vec4f(start.x + pen.arc, arc - pen.arc, start.y + start.z * vec2f(pen.arc, arc));
        pen.arc = arc;
    }
    put(position, flags | DRAWN);
}

fn end_flags(joint: u32) -> u32 {
    return select(select(0u, SEAM, joint == JOINT_SEAM), CAP, joint == JOINT_END);
}

fn start_strand(position: vec3f, t: f32, at_start: bool) {
    let joined = at_start && has(pen.role, CONTINUED * BEFORE);
    if !joined {
        put(position, HEAD);
    }
    if !joined || !has(pen.role, SMOOTH * BEFORE) {
        put(position, select(select(0u, end_flags(joints_in(pen.tally.shape).x), at_start), TWIN_BEHIND, joined));
    }
    if needs_arcs() && !at_start {
        pen.arc = arc_at(pen.span, t);
    }
}

fn finish_strand(position: vec3f, t: f32, at_end: bool) {
    let joined = at_end && has(pen.role, CONTINUED);
    let joint = joints_in(pen.tally.shape).y;
    let onwards = select(TWIN_AHEAD, 0u, has(pen.role, SMOOTH));
    draw_to(position, t, select(LAST | select(0u, end_flags(joint), at_end), onwards, joined));
    if !joined {
        put(position, TAIL);
    }
}
