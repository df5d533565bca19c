CREATE OR REPLACE VIEW estimate_details AS
SELECT e.estimate_id, v.fishery, v.estimator, e.method, v.year, areas.code AS area,
       sectors.code AS sector, e.category, e.quantity, e.value, e.unit, e.se, e.lower, e.upper,
       e.flags, e.is_total, v.scenario, v.version, v.created_at, e.dimensions,
       e.run_id, v.is_current, e.annual_column, e.formula, e.is_arithmetic,
       CASE WHEN fisheries.is_mixed THEN kinds.code ELSE fisheries.species END AS species
FROM estimates AS e
JOIN versions AS v USING (run_id)
JOIN fisheries ON fisheries.code = v.fishery
LEFT JOIN codes AS kinds ON kinds.code_id = e.species_id
LEFT JOIN codes AS areas ON areas.code_id = e.area_id
LEFT JOIN codes AS sectors ON sectors.code_id = e.sector_id;
COMMENT ON VIEW estimate_details IS 'Every estimate with its formula, and whether it is current.';

CREATE OR REPLACE VIEW estimate_history AS
SELECT * EXCLUDE (run_id, is_current, annual_column, formula, is_arithmetic) FROM estimate_details;
COMMENT ON VIEW estimate_history IS 'Every estimate of every version and scenario.';

-- From the tables, since planning is most of what a query of a small ledger costs.
CREATE OR REPLACE VIEW current_estimates AS
SELECT e.estimate_id, fisheries.code AS fishery, r.estimator, e.method, r.year, areas.code AS area,
       sectors.code AS sector, e.category, e.quantity, e.value, e.unit, e.se, e.lower, e.upper,
       e.flags, e.is_total, r.scenario, r.version, events.recorded_at AS created_at, e.dimensions,
       CASE WHEN fisheries.is_mixed THEN kinds.code ELSE fisheries.species END AS species
FROM estimates AS e
JOIN runs AS r USING (run_id)
JOIN fisheries USING (fishery_id)
JOIN events USING (event_id)
LEFT JOIN codes AS kinds ON kinds.code_id = e.species_id
LEFT JOIN codes AS areas ON areas.code_id = e.area_id
LEFT JOIN codes AS sectors ON sectors.code_id = e.sector_id
WHERE run_id IN (
    SELECT max(run_id) FROM runs WHERE scenario = 'base' GROUP BY fishery_id, estimator, year);
COMMENT ON VIEW current_estimates IS 'The newest base version of each estimate.';

CREATE OR REPLACE VIEW release_estimates AS
SELECT releases.name AS release,
       e.* EXCLUDE (run_id, is_current, annual_column, formula, is_arithmetic)
FROM releases JOIN release_runs USING (release_id) JOIN estimate_details AS e USING (run_id);
COMMENT ON VIEW release_estimates IS 'The estimates that each release froze.';
