CREATE VIEW estimate_links AS
SELECT estimate_id, upstream_id FROM operands WHERE upstream_id IS NOT NULL
UNION
SELECT estimate_inputs.estimate_id, input_estimates.estimate_id
FROM estimate_inputs JOIN input_estimates USING (input_id)
UNION
SELECT estimate_inputs.estimate_id, assumptions.from_estimate_id
FROM estimate_inputs JOIN inputs USING (input_id) JOIN assumptions USING (assumption_id)
WHERE assumptions.from_estimate_id IS NOT NULL;
COMMENT ON VIEW estimate_links IS 'The estimates that each estimate directly rests on.';

CREATE VIEW estimate_lineage AS
WITH RECURSIVE links AS MATERIALIZED (SELECT * FROM estimate_links), lineage AS (
    SELECT estimate_id, estimate_id AS upstream_id FROM estimates
    UNION
    SELECT lineage.estimate_id, links.upstream_id
    FROM lineage JOIN links ON links.estimate_id = lineage.upstream_id
)
SELECT estimate_id, upstream_id FROM lineage;
COMMENT ON VIEW estimate_lineage IS 'Each estimate with itself and every estimate it rests on, however far back.';

CREATE VIEW estimate_assumptions AS
WITH used AS (
    SELECT DISTINCT lineage.estimate_id, inputs.assumption_id
    FROM estimate_lineage AS lineage
    JOIN estimate_inputs ON estimate_inputs.estimate_id = lineage.upstream_id
    JOIN inputs USING (input_id)
)
SELECT used.estimate_id, a.name, a.value, a.source, a.text_value, a.unit, a.se, a.area, a.sector,
       a.category, a.dimensions, a.first_year, a.last_year, a.scenario, a.reason,
       a.from_estimate_id, a.assumption_id
FROM used JOIN assumption_history AS a USING (assumption_id);
COMMENT ON VIEW estimate_assumptions IS 'The assumptions behind each estimate, through upstream estimates and adopted rates.';

CREATE VIEW estimate_sources AS
WITH used AS (
    SELECT DISTINCT lineage.estimate_id, input_files.load_id
    FROM estimate_lineage AS lineage
    JOIN estimate_inputs ON estimate_inputs.estimate_id = lineage.upstream_id
    JOIN input_files USING (input_id)
)
SELECT used.estimate_id, loads.file_name, loads.sha256, loads.kind, loads.load_id,
       events.recorded_by, events.recorded_at
FROM used JOIN loads USING (load_id) JOIN events USING (event_id);
COMMENT ON VIEW estimate_sources IS 'The data files behind each estimate, through upstream estimates and adopted rates.';

CREATE VIEW estimate_parts AS
SELECT estimate_id, 'operand' AS part, position, name, value, assumption_id, upstream_id,
       NULL::BIGINT AS load_id, NULL::BIGINT AS row_count, NULL::VARCHAR AS lines,
       NULL::VARCHAR AS request, NULL::VARCHAR AS default_value
FROM operands
UNION ALL
SELECT estimate_inputs.estimate_id,
       CASE inputs.type WHEN 'assumption' THEN 'assumption' WHEN 'estimates' THEN 'estimate'
            ELSE 'rows' END,
       inputs.input_id, inputs.name, NULL, inputs.assumption_id, input_estimates.estimate_id,
       input_files.load_id, input_files.row_count, input_files.lines, inputs.request,
       inputs.default_value
FROM estimate_inputs
JOIN inputs USING (input_id)
LEFT JOIN input_files USING (input_id)
LEFT JOIN input_estimates USING (input_id);
COMMENT ON VIEW estimate_parts IS 'One level of each estimate''s explanation: its operands, and all it asked for.';

-- Areas and ports lay out a version's strata, so all of that version rests on them.
CREATE VIEW dependents AS
WITH places AS (
    SELECT DISTINCT run_id, load_id FROM inputs JOIN input_files USING (input_id)
    WHERE name IN ('areas', 'ports')
), used AS (
    SELECT estimate_id, NULL::BIGINT AS assumption_id, load_id FROM estimate_sources
    UNION
    SELECT lineage.estimate_id, NULL, places.load_id
    FROM estimate_lineage AS lineage
    JOIN estimates ON estimates.estimate_id = lineage.upstream_id
    JOIN places USING (run_id)
    UNION
    SELECT estimate_id, assumption_id, assumptions.load_id
    FROM estimate_assumptions JOIN assumptions USING (assumption_id)
), frozen AS (
    SELECT run_id, string_agg(name, ', ' ORDER BY release_id) AS releases
    FROM release_runs JOIN releases USING (release_id) GROUP BY run_id
)
SELECT used.assumption_id, assumptions.name AS assumption, used.load_id, loads.file_name,
       loads.sha256, e.estimate_id, e.fishery, e.estimator, e.method, e.year, e.area, e.sector,
       e.category, e.quantity, e.value, e.unit, e.is_total, e.scenario, e.version, e.is_current,
       frozen.releases
FROM used
JOIN estimate_details AS e USING (estimate_id)
LEFT JOIN assumptions ON assumptions.assumption_id = used.assumption_id
LEFT JOIN loads ON loads.load_id = used.load_id
LEFT JOIN frozen ON frozen.run_id = e.run_id;
COMMENT ON VIEW dependents IS 'The estimates and releases that rest on each assumption and file.';
