// T·M·G at equal steps, for the spans that `count` could settle.

fn cubic_at(c: mat4x4f, t: f32) -> vec3f {
    let point = ((c[0] * t + c[1]) * t + c[2]) * t + c[3];
    return point.xyz / point.w;
}

@compute @workgroup_size(WORKGROUP)
fn evaluate(@builtin(global_invocation_id) id: vec3u) {
    let tally = load_tally(min(id.x, page.span_count));
    if tally.shape < STRAND || has(tally.shape, HARD) {
        return;
    }
    pick_up_pen(id.x, tally);
    if pen.next == pen.limit {
        return;
    }
    let c = notes[id.x].coefficients;
    let steps = (pen.optional_before + tally.optional) / state.divisor - pen.optional_before / state.divisor + 1u;
    start_strand(cubic_at(c, 0.0), 0.0, true);
    for (var step = 1u; step < steps; step++) {
        let t = f32(step) / f32(steps);
        draw_to(cubic_at(c, t), t, 0u);
    }
    if !has(pen.role, MERGED) {
        finish_strand(cubic_at(c, 1.0), 1.0, true);
    }
}
