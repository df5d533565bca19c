-- Each file and assumption is passed down from input to estimate. To pair each estimate with all
-- those behind it would grow with the square of the years. An input's node is minus its id.
CREATE VIEW estimate_grounds AS
WITH RECURSIVE steps (earlier, later) AS MATERIALIZED (
    SELECT upstream_id, estimate_id FROM operands WHERE upstream_id IS NOT NULL
    UNION ALL SELECT -input_id, estimate_id FROM estimate_inputs
    UNION ALL SELECT estimate_id, -input_id FROM input_estimates
    UNION ALL SELECT from_estimate_id, -input_id FROM inputs JOIN assumptions USING (assumption_id)
), reached (node, assumption_id, load_id, lays_out_strata) AS (
    (SELECT -input_id, assumption_id, NULL::BIGINT, false FROM inputs WHERE assumption_id IS NOT NULL
     UNION ALL
     SELECT -input_id, NULL, load_id, false FROM input_files
     UNION ALL
     -- Areas and ports lay out a version's strata, so all of that version rests on them.
     SELECT estimate_id, NULL, load_id, true FROM estimates JOIN (
         SELECT DISTINCT run_id, load_id FROM inputs JOIN input_files USING (input_id)
         WHERE name IN ('areas', 'ports')) USING (run_id))
    UNION
    SELECT later, assumption_id, load_id, lays_out_strata FROM reached JOIN steps ON earlier = node
)
SELECT node AS estimate_id, assumption_id, load_id, lays_out_strata FROM reached WHERE node > 0;
COMMENT ON VIEW estimate_grounds IS 'The id of each assumption and load behind each estimate, however far back.';

CREATE OR REPLACE VIEW estimate_sources AS
SELECT used.estimate_id, loads.file_name, loads.sha256, loads.kind, loads.load_id,
       events.recorded_by, events.recorded_at
FROM estimate_grounds AS used JOIN loads USING (load_id) JOIN events USING (event_id)
WHERE NOT lays_out_strata;
COMMENT ON VIEW estimate_sources IS 'The data files behind each estimate, through upstream estimates and adopted rates.';

CREATE OR REPLACE VIEW estimate_assumptions AS
SELECT used.estimate_id, a.name, a.value, a.source, a.text_value, a.unit, a.se, a.area, a.sector,
       a.category, a.dimensions, a.first_year, a.last_year, a.scenario, a.reason,
       a.from_estimate_id, a.assumption_id, a.species
FROM estimate_grounds AS used JOIN assumption_history AS a USING (assumption_id);
COMMENT ON VIEW estimate_assumptions IS 'The assumptions behind each estimate, through upstream estimates and adopted rates.';

CREATE OR REPLACE VIEW dependents AS
WITH used AS (
    SELECT DISTINCT estimate_id, assumption_id, name, coalesce(g.load_id, a.load_id) AS load_id
    FROM estimate_grounds AS g LEFT JOIN assumptions AS a USING (assumption_id)
), frozen AS (
    SELECT run_id, string_agg(name, ', ' ORDER BY release_id) AS releases
    FROM release_runs JOIN releases USING (release_id) GROUP BY run_id
)
SELECT used.assumption_id, used.name AS assumption, used.load_id, loads.file_name,
       loads.sha256, e.estimate_id, e.fishery, e.estimator, e.method, e.year, e.area, e.sector,
       e.category, e.quantity, e.value, e.unit, e.is_total, e.scenario, e.version, e.is_current,
       frozen.releases, e.species
FROM used
JOIN estimate_details AS e USING (estimate_id)
LEFT JOIN loads ON loads.load_id = used.load_id
LEFT JOIN frozen ON frozen.run_id = e.run_id;
COMMENT ON VIEW dependents IS 'The estimates and releases that rest on each assumption and file.';
