-- A NULL release stands for the current estimates. A release keeps the preference of its day.
-- A figure that sums several estimates is unknown unless every one of the row's parts has it.
CREATE OR REPLACE VIEW annual_figures AS
WITH shown AS (
    SELECT NULL::VARCHAR AS release, 9223372036854775807 AS as_of, max(run_id) AS run_id,
           fishery_id, estimator, year
    FROM runs WHERE scenario = 'base' GROUP BY fishery_id, estimator, year
    UNION ALL
    SELECT name, releases.event_id, run_id, fishery_id, estimator, year
    FROM releases JOIN release_runs USING (release_id) JOIN runs USING (run_id)
), sums AS (
    SELECT shown.*, method, species_id, area_id, sector_id, annual_column, count(*) AS parts,
           fsum(value ORDER BY estimate_id) AS value, string_agg(flags, ', ') AS flags,
           first([se, lower, upper]) AS error
    FROM estimates JOIN shown USING (run_id) WHERE annual_column IS NOT NULL GROUP BY ALL
), cells AS (
    SELECT s.*, {'parts': parts, 'value': value,
                 'error': CASE WHEN parts = 1 THEN error ELSE [e.se, e.lower, e.upper] END} AS cell
    FROM sums AS s
    LEFT JOIN annual_errors AS e
      ON e.run_id = s.run_id AND e.annual_column = s.annual_column
     AND e.method IS NOT DISTINCT FROM s.method AND e.species_id IS NOT DISTINCT FROM s.species_id
     AND e.area_id IS NOT DISTINCT FROM s.area_id AND e.sector_id IS NOT DISTINCT FROM s.sector_id
), preferences AS (
    SELECT fishery_id, species_id, sector_id, first_year, last_year, text_value, a.event_id,
           min(w.event_id) AS withdrawn,
           [species_id IS NOT NULL, sector_id IS NOT NULL, a.assumption_id] AS precedence
    FROM assumptions AS a
    LEFT JOIN withdrawals AS w ON w.assumption_id = a.assumption_id OR w.load_id = a.load_id
    WHERE name = 'preferred_method' AND scenario = 'base' GROUP BY ALL
), figures AS (
    SELECT release, c.fishery_id, year, estimator, method, c.species_id, area_id, c.sector_id,
           string_agg(flags, ', ') AS flags, max(parts) AS parts,
           arg_max(text_value, precedence) AS preference,
           first(cell) FILTER (annual_column = 'released') AS r,
           first(cell) FILTER (annual_column = 'dead_count') AS n,
           first(cell) FILTER (annual_column = 'dead_weight') AS w
    FROM cells AS c
    LEFT JOIN preferences AS p
      ON p.fishery_id = c.fishery_id
     AND (p.sector_id IS NULL OR p.sector_id = c.sector_id)
     AND (p.species_id IS NULL OR p.species_id = c.species_id)
     AND year BETWEEN coalesce(first_year, 0) AND coalesce(last_year, 9999)
     AND p.event_id < as_of AND (withdrawn IS NULL OR withdrawn > as_of)
    GROUP BY ALL
), known AS (
    SELECT * REPLACE (CASE WHEN r.parts = parts THEN r END AS r,
                      CASE WHEN n.parts = parts THEN n END AS n,
                      CASE WHEN w.parts = parts THEN w END AS w)
    FROM figures
)
SELECT release, fisheries.code AS fishery, year, areas.code AS area, sectors.code AS sector,
       estimator, method, r.value AS released, n.value AS dead_count, w.value AS dead_weight,
       array_to_string(list_sort(list_distinct(string_split(flags, ', '))), ', ') AS flags,
       coalesce(preference = coalesce(method, estimator), false) AS is_preferred,
       CASE WHEN is_mixed THEN kinds.code ELSE fisheries.species END AS species,
       coalesce(weight_unit, 'lb') AS weight_unit,
       r.error[1] AS released_se, r.error[2] AS released_lower, r.error[3] AS released_upper,
       n.error[1] AS dead_count_se, n.error[2] AS dead_count_lower, n.error[3] AS dead_count_upper,
       w.error[1] AS dead_weight_se, w.error[2] AS dead_weight_lower, w.error[3] AS dead_weight_upper
FROM known
JOIN fisheries USING (fishery_id)
LEFT JOIN codes AS kinds ON kinds.code_id = species_id
LEFT JOIN codes AS areas ON areas.code_id = area_id
LEFT JOIN codes AS sectors ON sectors.code_id = sector_id;
COMMENT ON VIEW annual_figures IS 'Annual discards by method, now (release is NULL) and in each release.';

CREATE VIEW annual_gaps AS
WITH shown AS (
    SELECT NULL::VARCHAR AS release, max(run_id) AS run_id
    FROM runs WHERE scenario = 'base' GROUP BY fishery_id, estimator, year
    UNION ALL
    SELECT name, run_id FROM releases JOIN release_runs USING (release_id)
), older AS (
    -- Versions made before gaps were stored have a note on each place they skipped, or only a flag.
    SELECT run_id, area_id, sector_id, flags FROM estimates
    WHERE annual_column IS NOT NULL AND run_id IN (SELECT run_id FROM runs WHERE digest_form IS NULL)
), places AS (
    SELECT * FROM (SELECT fishery_id, dimension, code_id, code FROM codes
                   UNION ALL SELECT fishery_id, 'area', NULL, NULL FROM fisheries
                   UNION ALL SELECT fishery_id, 'sector', NULL, NULL FROM fisheries)
    WHERE fishery_id IN (SELECT fishery_id FROM runs WHERE digest_form IS NULL)
), skipped AS (
    SELECT run_id, a.code_id AS area_id, s.code_id AS sector_id, min(message) AS reason
    FROM run_notes JOIN runs USING (run_id)
    JOIN (SELECT * FROM places WHERE dimension = 'area') AS a USING (fishery_id)
    JOIN (SELECT * FROM places WHERE dimension = 'sector') AS s USING (fishery_id)
    WHERE level <> 'warning' AND subject = concat_ws(' ', a.code, s.code)
      AND run_id IN (SELECT run_id FROM older)
      AND NOT EXISTS (
          SELECT 1 FROM older WHERE older.run_id = run_notes.run_id
            AND coalesce(older.area_id = a.code_id, true)
            AND coalesce(older.sector_id = s.code_id, true))
    GROUP BY run_id, a.code_id, s.code_id
), gaps AS (
    SELECT run_id, species_id, area_id, sector_id, reason, method, dimensions FROM run_gaps
    UNION ALL
    SELECT run_id, NULL, area_id, sector_id, reason, NULL, NULL FROM skipped
    UNION ALL
    SELECT DISTINCT run_id, NULL, NULL, NULL, 'Part of the fishery has no estimate.', NULL, NULL
    FROM older WHERE list_contains(string_split(flags, ', '), 'year-incomplete')
      AND run_id NOT IN (SELECT run_id FROM skipped)
)
SELECT release, fisheries.code AS fishery, runs.year,
       CASE WHEN is_mixed THEN kinds.code ELSE fisheries.species END AS species,
       areas.code AS area, sectors.code AS sector, runs.estimator, reason, method, dimensions
FROM gaps
JOIN shown USING (run_id)
JOIN runs USING (run_id)
JOIN fisheries USING (fishery_id)
LEFT JOIN codes AS kinds ON kinds.code_id = species_id
LEFT JOIN codes AS areas ON areas.code_id = area_id
LEFT JOIN codes AS sectors ON sectors.code_id = sector_id;
COMMENT ON VIEW annual_gaps IS 'Parts of a year that were fished and have no figure. A NULL species, area, sector or method means any.';

-- The one judgement of which figures count, and of which gaps are left. Older clients work out a
-- step anew at each mention, so each step carries whole rows (p) and is mentioned only twice.
CREATE VIEW annual_parts AS
WITH RECURSIVE parents AS (
    SELECT release, area_id, parent_id
    FROM stored_areas JOIN slices USING (slice_id) JOIN loads USING (load_id)
    LEFT JOIN withdrawals AS w USING (load_id)
    JOIN (SELECT NULL::VARCHAR AS release, 9223372036854775807 AS as_of
          UNION ALL SELECT name, event_id FROM releases)
      ON loads.event_id < as_of AND coalesce(w.event_id > as_of, true)
    QUALIFY slice_id = max(slice_id) OVER (PARTITION BY release, area_id)
), ancestors AS (
    SELECT * FROM parents
    UNION
    SELECT a.release, a.area_id, p.parent_id FROM ancestors AS a JOIN parents AS p
      ON p.release IS NOT DISTINCT FROM a.release AND p.area_id = a.parent_id
), nesting AS (
    SELECT release, fisheries.code AS fishery, areas.code AS area, list(outer_areas.code) AS lies_in
    FROM ancestors
    JOIN codes AS areas ON areas.code_id = area_id
    JOIN fisheries USING (fishery_id)
    JOIN codes AS outer_areas ON outer_areas.code_id = parent_id
    GROUP BY ALL
), parts AS MATERIALIZED (
    SELECT p, p.release, p.fishery, year, species, p.area, sector, estimator, method, is_preferred,
           list_sort(list_append(n.lies_in, p.area)) AS lies_in,
           count(DISTINCT concat(estimator, ' ', method)) FILTER (reason IS NULL) OVER (
               PARTITION BY p.release, p.fishery, year, species) > 1 AS is_contested
    FROM (FROM annual_figures UNION ALL BY NAME FROM annual_gaps) AS p
    LEFT JOIN nesting AS n
      ON n.release IS NOT DISTINCT FROM p.release AND n.fishery = p.fishery AND n.area = p.area
), rivalled AS (
    -- Rivals are different methods that count the same fish, even at different levels of area.
    SELECT f.p, f.lies_in, bool_or(g.is_preferred) FILTER (
               g.estimator <> f.estimator OR g.method IS DISTINCT FROM f.method) AS rival_is_preferred
    FROM parts AS f
    LEFT JOIN (FROM parts WHERE is_contested) AS g
      ON g.release IS NOT DISTINCT FROM f.release AND g.fishery = f.fishery AND g.year = f.year
     AND g.species IS NOT DISTINCT FROM f.species
    WHERE coalesce(g.sector = f.sector, true)
      AND coalesce(list_contains(f.lies_in, g.area) OR list_contains(g.lies_in, f.area), true)
    GROUP BY ALL
), marked AS MATERIALIZED (
    SELECT p, p.release, p.fishery, p.year, p.species, p.area, p.sector, p.estimator, p.method,
           lies_in,
           CASE WHEN p.reason IS NOT NULL THEN 'gap'
                WHEN rival_is_preferred IS NULL OR p.is_preferred > rival_is_preferred THEN 'chosen'
                WHEN p.is_preferred = rival_is_preferred THEN 'undecided'
                ELSE 'passed-over' END AS standing
    FROM rivalled
), judged AS (
    -- Each gap and undecided figure against the year's figures; a gap of any species, once for each.
    SELECT o.p, o.standing,
           CASE WHEN o.standing = 'gap' THEN coalesce(o.species, m.species) ELSE o.species END
               AS of_species,
           -- Another estimator's figure for all of its place fills a gap. One that names no place
           -- counts only while its estimator's figures do, and one of a method while that method's do.
           bool_or(m.estimator <> o.estimator AND (m.sector IS NULL OR m.sector = o.sector)
                   AND (m.area IS NULL OR list_contains(o.lies_in, m.area)))
               FILTER (m.standing <> 'passed-over')
           OR bool_and(o.area IS NULL AND o.sector IS NULL AND m.standing = 'passed-over')
               FILTER (m.estimator = o.estimator)
           OR bool_and(m.method <> o.method)
               FILTER (m.estimator = o.estimator AND m.standing <> 'passed-over') AS is_filled,
           bool_or(o.standing = 'undecided' AND m.standing = 'undecided'
                   AND (m.area IS DISTINCT FROM o.area OR m.sector IS DISTINCT FROM o.sector))
               AS overlap
    FROM marked AS o
    LEFT JOIN (SELECT *, unnest([species, NULL]) AS sought FROM marked WHERE standing <> 'gap') AS m
      ON m.release IS NOT DISTINCT FROM o.release AND m.fishery = o.fishery
     AND m.year = CASE WHEN o.standing IN ('gap', 'undecided') THEN o.year END
     AND m.sought IS NOT DISTINCT FROM o.species
    WHERE o.standing = 'gap' OR (coalesce(m.sector = o.sector, true)
                                 AND (m.area IS NULL OR list_contains(o.lies_in, m.area)))
    GROUP BY ALL
)
SELECT p.* REPLACE (of_species AS species),
       CASE WHEN standing = 'gap' AND is_filled THEN 'filled' ELSE standing END AS standing,
       coalesce(overlap, false) AS strata_overlap
FROM judged;
COMMENT ON VIEW annual_parts IS 'Every annual figure and gap, and whether it counts, now (release is NULL) and in each release.';

CREATE OR REPLACE VIEW annual_choices AS
WITH places AS (
    SELECT release, fishery, year, area, sector, species, max(weight_unit) AS weight_unit,
           first(p) FILTER (standing = 'chosen') AS c, count(*) FILTER (reason IS NULL) AS methods,
           min(released) AS released_lowest, max(released) AS released_highest,
           min(dead_count) AS dead_count_lowest, max(dead_count) AS dead_count_highest,
           min(dead_weight) AS dead_weight_lowest, max(dead_weight) AS dead_weight_highest,
           bool_or(strata_overlap) AS strata_overlap,
           bool_or(standing IN ('chosen', 'undecided')) AS is_shown,
           NOT bool_or(bool_or(standing = 'gap')) OVER (
               PARTITION BY release, fishery, year, species) AS is_complete
    FROM annual_parts AS p GROUP BY release, fishery, year, area, sector, species
)
SELECT release, fishery, year, area, sector, c.estimator, c.method, c.released, c.dead_count,
       c.dead_weight, c.flags, methods, released_lowest, released_highest, dead_count_lowest,
       dead_count_highest, dead_weight_lowest, dead_weight_highest, species, weight_unit,
       c.released_se, c.released_lower, c.released_upper, c.dead_count_se, c.dead_count_lower,
       c.dead_count_upper, c.dead_weight_se, c.dead_weight_lower, c.dead_weight_upper, is_complete,
       strata_overlap
FROM places WHERE is_shown;
COMMENT ON VIEW annual_choices IS 'Annual discards by the chosen method, now (release is NULL) and in each release.';

CREATE OR REPLACE VIEW annual_discards_by_method AS
SELECT * EXCLUDE (release) FROM annual_figures WHERE release IS NULL;
COMMENT ON VIEW annual_discards_by_method IS 'Current annual discards by every method. Sum within one method only.';

CREATE OR REPLACE VIEW annual_discards AS
SELECT * EXCLUDE (release, strata_overlap) FROM annual_choices WHERE release IS NULL;
COMMENT ON VIEW annual_discards IS 'Current annual discards, safe to sum: no totals, one level of area, one method. NULL where several methods stand and none is preferred.';

-- The one judgement of whether a year's rows can be added, for queries, exports and the report.
CREATE VIEW annual_totals AS
SELECT release, fishery, year, species,
       CASE WHEN bool_and(adds_up AND released IS NOT NULL)
            THEN fsum(released ORDER BY area, sector) END AS released,
       CASE WHEN bool_and(adds_up AND dead_count IS NOT NULL)
            THEN fsum(dead_count ORDER BY area, sector) END AS dead_count,
       CASE WHEN bool_and(adds_up AND dead_weight IS NOT NULL)
            THEN fsum(dead_weight ORDER BY area, sector) END AS dead_weight,
       weight_unit, bool_and(is_complete) AS is_complete,
       array_to_string(list_sort(list_distinct(string_split(string_agg(flags, ', '), ', '))), ', ')
           AS flags,
       CASE WHEN bool_and(adds_up AND dead_weight_lowest IS NOT NULL)
            THEN fsum(dead_weight_lowest ORDER BY area, sector) END AS dead_weight_lowest,
       CASE WHEN bool_and(adds_up AND dead_weight_highest IS NOT NULL)
            THEN fsum(dead_weight_highest ORDER BY area, sector) END AS dead_weight_highest,
       count(*) AS strata, count(*) FILTER (estimator IS NULL) AS strata_without_preferred_method,
       bool_or(strata_overlap) AS strata_overlap
FROM (SELECT *, is_complete AND NOT strata_overlap AS adds_up FROM annual_choices)
GROUP BY release, fishery, year, species, weight_unit;
COMMENT ON VIEW annual_totals IS 'Each year''s total by species, now (release is NULL) and in each release. NULL where any part is unknown.';
