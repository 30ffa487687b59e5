// Gives each span its place among the points, in order: a prefix sum over spans, then blocks, then groups.
// Each invocation sums a short run by itself, so there are no barriers and the result never varies.

// How one span hands over to the next, were nothing merged.
fn plain_handover(shape: u32, next_shape: u32) -> u32 {
    let carries_on = has(shape, CLOSES) && has(next_shape, OPENS);
    return u32(carries_on) * (CONTINUED | select(0u, SMOOTH, joints_in(shape).y == JOINT_SMOOTH));
}

// Also merges what it can. No run crosses the end of a block.
@compute @workgroup_size(WORKGROUP)
fn sum_spans(@builtin(global_invocation_id) id: vec3u) {
    let first = min(id.x * RADIX, page.span_count + 1u);
    let end = min(first + RADIX, page.span_count + 1u);
    let before = max(first, 1u) - 1u;
    var tally = load_tally(first);
    var leg = notes[first].leg;
    var handed = select(0u, plain_handover(load_tally(before).shape, tally.shape), first > 0u);
    var run = run_after(select(vec2f(), notes[before].leg.xy, has(handed, SMOOTH)));
    var sum = vec4u();
    for (var span = first; span < end; span++) {
        let next = load_tally(span + 1u);
        let next_leg = notes[span + 1u].leg;
        let slack = slack_between(tally.shape, next.shape);
        let skipped = run.leg.w;
        run = extended(run, leg, slack, joints_in(tally.shape).y);
        var handover = plain_handover(tally.shape, next.shape);
        let is_free = handover != 0u && span + 1u < end;
        if is_free && slack > 0.0 && can_take(run, next_leg) {
            handover = CONTINUED | SMOOTH | MERGED;
        } else {
            let turns = is_free && has(handed, MERGED) && (run.has_corner || !is_gentle(run.leg.xy, next_leg.xy));
            handover &= ~select(0u, SMOOTH, turns);
            run = run_after(select(vec2f(), run.leg.xy, has(handover, SMOOTH)));
        }
        let role = handover | ((handed & (CONTINUED | SMOOTH)) * BEFORE);
        notes[span].place = vec4u(sum.xy, role, bitcast<u32>(skipped));
        sum += vec4u(fixed_points(tally.shape, role), tally.optional, u32(tally.shape >= STRAND), u32(tally.optional > 0u));
        tally = next;
        leg = next_leg;
        handed = handover;
    }
    state.blocks[id.x] = sum;
}

@compute @workgroup_size(32)
fn sum_blocks(@builtin(global_invocation_id) id: vec3u) {
    var sum = vec4u();
    for (var block = id.x * RADIX; block < min((id.x + 1u) * RADIX, page.span_count / RADIX + 1u); block++) {
        let own = state.blocks[block];
        state.blocks[block] = sum;
        sum = capped_sum(sum, own);
    }
    state.groups[id.x] = sum;
}

// Also decides how far to coarsen, and writes the arguments of the calls that follow.
@compute @workgroup_size(1)
fn sum_groups() {
    var sum = vec4u();
    for (var group = 0u; group <= page.span_count / (RADIX * RADIX); group++) {
        let own = state.groups[group];
        state.groups[group] = sum;
        sum = capped_sum(sum, own);
    }
    let room = page.capacity - min(sum.x, page.capacity);
    state.totals = sum;
    state.capacity = page.capacity;
    state.divisor = sum.y / (room + 1u) + 1u;
    state.point_count = first_point(page.span_count);
    state.link_workgroups = (state.point_count + WORKGROUP - 1u) / WORKGROUP;
    for (var index = 0u; index < MOST_RUNS; index++) {
        let run = page.runs[index];
        let first = first_point(run.x);
        state.draws[index] = vec4u((first_point(run.y) - first) * run.z, 1u, first * run.z, 0u);
    }
}
