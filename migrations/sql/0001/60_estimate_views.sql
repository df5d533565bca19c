-- A scenario ends when all its assumptions are withdrawn.
CREATE VIEW run_history AS
SELECT runs.run_id, fisheries.code AS fishery, runs.estimator, runs.year, runs.scenario,
       runs.version,
       runs.run_id = max(runs.run_id) OVER (
           PARTITION BY runs.fishery_id, runs.estimator, runs.year, runs.scenario)
       AND (runs.scenario = 'base' OR EXISTS (
           SELECT 1 FROM assumptions AS a
           WHERE a.fishery_id = runs.fishery_id AND a.scenario = runs.scenario
             AND a.assumption_id NOT IN (SELECT coalesce(assumption_id, 0) FROM withdrawals)
             AND coalesce(a.load_id, -1) NOT IN (SELECT coalesce(load_id, 0) FROM withdrawals)
       )) AS is_latest,
       runs.revision, runs.software, runs.fingerprint, events.recorded_by,
       events.recorded_at AS created_at
FROM runs
JOIN fisheries USING (fishery_id)
JOIN events USING (event_id);
COMMENT ON VIEW run_history IS 'Every run of an estimator, including those that gave no estimate.';

CREATE VIEW versions AS
SELECT run_id, fishery, estimator, year, scenario, version, is_latest AS is_current, revision,
       software, fingerprint, recorded_by, created_at
FROM run_history WHERE version IS NOT NULL;
COMMENT ON VIEW versions IS 'Every version: one estimator''s results for a fishery, year and scenario.';

CREATE VIEW current_notes AS
SELECT fishery, estimator, year, scenario, level, subject, message, remedy
FROM run_notes JOIN run_history USING (run_id) WHERE is_latest;
COMMENT ON VIEW current_notes IS 'What the latest run of each estimator skipped or warned of.';

CREATE VIEW estimate_details AS
SELECT e.estimate_id, v.fishery, v.estimator, e.method, v.year, areas.code AS area,
       sectors.code AS sector, e.category, e.quantity, e.value, e.unit, e.se, e.lower, e.upper,
       e.flags, e.is_total, v.scenario, v.version, v.created_at, e.dimensions,
       e.run_id, v.is_current, e.annual_column, e.formula, e.is_arithmetic
FROM estimates AS e
JOIN versions AS v USING (run_id)
LEFT JOIN codes AS areas ON areas.code_id = e.area_id
LEFT JOIN codes AS sectors ON sectors.code_id = e.sector_id;
COMMENT ON VIEW estimate_details IS 'Every estimate with its formula, and whether it is current.';

CREATE VIEW estimate_history AS
SELECT * EXCLUDE (run_id, is_current, annual_column, formula, is_arithmetic) FROM estimate_details;
COMMENT ON VIEW estimate_history IS 'Every estimate of every version and scenario.';

CREATE VIEW current_estimates AS
SELECT * EXCLUDE (run_id, is_current, annual_column, formula, is_arithmetic) FROM estimate_details
WHERE is_current AND scenario = 'base';
COMMENT ON VIEW current_estimates IS 'The newest base version of each estimate.';

CREATE VIEW release_history AS
SELECT releases.name AS release,
       (SELECT count(*) FROM release_runs WHERE release_id = releases.release_id) AS versions,
       events.recorded_by, events.recorded_at, events.note
FROM releases JOIN events USING (event_id);
COMMENT ON VIEW release_history IS 'Every release, with who made it and when.';

CREATE VIEW release_estimates AS
SELECT releases.name AS release,
       e.* EXCLUDE (run_id, is_current, annual_column, formula, is_arithmetic)
FROM releases JOIN release_runs USING (release_id) JOIN estimate_details AS e USING (run_id);
COMMENT ON VIEW release_estimates IS 'The estimates that each release froze.';

-- A NULL release stands for the current estimates. A release keeps the preference of its day.
CREATE VIEW annual_figures AS
WITH counted AS (
    SELECT NULL::VARCHAR AS release, 9223372036854775807 AS as_of, e.*
    FROM estimate_details AS e WHERE is_current AND scenario = 'base'
    UNION ALL
    SELECT releases.name, releases.event_id, e.*
    FROM releases JOIN release_runs USING (release_id) JOIN estimate_details AS e USING (run_id)
), figures AS (
    SELECT release, as_of, fishery, year, area, sector, estimator, method,
           fsum(value ORDER BY estimate_id) FILTER (annual_column = 'released') AS released,
           fsum(value ORDER BY estimate_id) FILTER (annual_column = 'dead_count') AS dead_count,
           fsum(value ORDER BY estimate_id) FILTER (annual_column = 'dead_weight') AS dead_weight,
           string_agg(flags, ', ') AS flags
    FROM counted WHERE annual_column IS NOT NULL
    GROUP BY ALL
), preferences AS (
    SELECT a.*, fisheries.code AS fishery, sectors.code AS sector,
           (SELECT min(event_id) FROM withdrawals AS w
            WHERE w.assumption_id = a.assumption_id OR w.load_id = a.load_id) AS withdrawn
    FROM assumptions AS a
    JOIN fisheries USING (fishery_id)
    LEFT JOIN codes AS sectors ON sectors.code_id = a.sector_id
    WHERE a.name = 'preferred_method' AND a.scenario = 'base'
), ranked AS (
    SELECT f.*, (
        SELECT first(p.text_value ORDER BY p.sector IS NULL, p.assumption_id DESC)
        FROM preferences AS p
        WHERE p.fishery = f.fishery AND (p.sector IS NULL OR p.sector = f.sector)
          AND f.year BETWEEN coalesce(p.first_year, 0) AND coalesce(p.last_year, 9999)
          AND p.event_id < f.as_of AND (p.withdrawn IS NULL OR p.withdrawn > f.as_of)
    ) AS preference
    FROM figures AS f
)
SELECT release, fishery, year, area, sector, estimator, method, released, dead_count, dead_weight,
       array_to_string(list_sort(list_distinct(string_split(flags, ', '))), ', ') AS flags,
       coalesce(preference = coalesce(method, estimator), false) AS is_preferred
FROM ranked;
COMMENT ON VIEW annual_figures IS 'Annual discards by method, now (release is NULL) and in each release.';

-- Figures are rivals when different methods count the same fish, even at different levels of area.
CREATE VIEW annual_choices AS
WITH RECURSIVE parents AS (
    SELECT NULL::VARCHAR AS release, fishery, area, parent FROM areas
    UNION
    SELECT releases.name, fisheries.code, inner_area.code, outer_area.code
    FROM stored_areas JOIN slices USING (slice_id) JOIN loads USING (load_id)
    JOIN fisheries USING (fishery_id)
    JOIN releases ON releases.event_id > loads.event_id
    JOIN codes AS inner_area ON inner_area.code_id = area_id
    JOIN codes AS outer_area ON outer_area.code_id = parent_id
), nesting AS (
    SELECT * FROM parents
    UNION
    SELECT n.release, n.fishery, n.area, p.parent
    FROM nesting AS n JOIN parents AS p
      ON p.release IS NOT DISTINCT FROM n.release AND p.fishery = n.fishery AND p.area = n.parent
), figures AS MATERIALIZED (
    -- Ordered, because older clients evaluate this anew at each mention.
    SELECT *, row_number() OVER (
        ORDER BY release, fishery, year, area, sector, estimator, method) AS figure
    FROM annual_figures
), rivals AS (
    SELECT f.figure, bool_or(g.is_preferred) AS rival_is_preferred
    FROM figures AS f
    JOIN figures AS g
      ON g.release IS NOT DISTINCT FROM f.release AND g.fishery = f.fishery AND g.year = f.year
    WHERE (g.estimator <> f.estimator OR g.method IS DISTINCT FROM f.method)
      AND coalesce(g.sector = f.sector, true)
      AND (coalesce(g.area = f.area, true) OR EXISTS (
          SELECT 1 FROM nesting AS n
          WHERE n.release IS NOT DISTINCT FROM f.release AND n.fishery = f.fishery
            AND least(n.area, n.parent) = least(f.area, g.area)
            AND greatest(n.area, n.parent) = greatest(f.area, g.area)))
    GROUP BY f.figure
), marked AS (
    SELECT *, rival_is_preferred IS NULL OR (is_preferred AND NOT rival_is_preferred) AS chosen,
           coalesce(rival_is_preferred AND NOT is_preferred, false) AS is_passed_over
    FROM figures LEFT JOIN rivals USING (figure)
)
SELECT release, fishery, year, area, sector,
       max(estimator) FILTER (chosen) AS estimator, max(method) FILTER (chosen) AS method,
       max(released) FILTER (chosen) AS released,
       max(dead_count) FILTER (chosen) AS dead_count,
       max(dead_weight) FILTER (chosen) AS dead_weight,
       max(flags) FILTER (chosen) AS flags, count(*) AS methods,
       min(released) AS released_lowest, max(released) AS released_highest,
       min(dead_count) AS dead_count_lowest, max(dead_count) AS dead_count_highest,
       min(dead_weight) AS dead_weight_lowest, max(dead_weight) AS dead_weight_highest
FROM marked
GROUP BY release, fishery, year, area, sector
HAVING NOT bool_and(is_passed_over);
COMMENT ON VIEW annual_choices IS 'Annual discards by the chosen method, now (release is NULL) and in each release.';

CREATE VIEW annual_discards_by_method AS
SELECT * EXCLUDE (release) FROM annual_figures WHERE release IS NULL;
COMMENT ON VIEW annual_discards_by_method IS 'Current annual discards by every method. Sum within one method only.';

CREATE VIEW annual_discards AS
SELECT * EXCLUDE (release) FROM annual_choices WHERE release IS NULL;
COMMENT ON VIEW annual_discards IS 'Current annual discards, safe to sum: no totals, one level of area, one method. NULL where several methods stand and none is preferred.';
