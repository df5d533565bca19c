CREATE VIEW derived_rates AS
WITH derived AS (
    SELECT fishery, quantity AS name, sector, area, dimensions->>'hook' AS hook,
           dimensions->>'size_class' AS size_class, value, estimate_id
    FROM current_estimates
    WHERE estimator = 'study-rates' AND quantity IN ('mortality_rate', 'dropoff_rate')
), recommended AS (
    SELECT fishery, name, sector, area, dimensions->>'hook' AS hook,
           dimensions->>'size_class' AS size_class, dimensions->>'mark' AS mark, value,
           first_year, last_year, source, assumption_id
    FROM rate_assumptions
    WHERE scenario = 'base' AND name IN ('mortality_rate', 'dropoff_rate')
      AND fishery IN (SELECT fishery FROM derived)
)
SELECT coalesce(d.fishery, r.fishery) AS fishery, coalesce(d.name, r.name) AS name,
       coalesce(d.sector, r.sector) AS sector, coalesce(d.area, r.area) AS area,
       coalesce(r.hook, d.hook) AS hook, coalesce(d.size_class, r.size_class) AS size_class,
       r.mark, d.value AS derived, r.value AS recommended, d.value - r.value AS difference,
       r.first_year, r.last_year, r.source, d.estimate_id, r.assumption_id
FROM derived AS d
FULL JOIN recommended AS r
  ON d.fishery = r.fishery AND d.name = r.name AND d.sector = r.sector
 AND d.area IS NOT DISTINCT FROM r.area AND lower(d.hook) IS NOT DISTINCT FROM lower(r.hook)
 AND d.size_class IS NOT DISTINCT FROM r.size_class
ORDER BY 1, 2 DESC, 3, 4 NULLS FIRST, 6 NULLS FIRST, 5 NULLS FIRST, r.assumption_id;
COMMENT ON VIEW derived_rates IS 'The rates that study-rates derives, beside the assumed rates of the same scope.';
COMMENT ON COLUMN derived_rates.name IS 'mortality_rate or dropoff_rate.';
COMMENT ON COLUMN derived_rates.hook IS 'Hook type; NULL for any.';
COMMENT ON COLUMN derived_rates.size_class IS 'Size class; NULL for any.';
COMMENT ON COLUMN derived_rates.mark IS 'The mark that the assumed rate is for; NULL for any.';
COMMENT ON COLUMN derived_rates.derived IS 'The rate derived from the studies; NULL if they give none.';
COMMENT ON COLUMN derived_rates.recommended IS 'The assumed rate, which incidental-mortality applies; NULL if none has just this scope.';
COMMENT ON COLUMN derived_rates.difference IS 'Derived less recommended.';
