-- Where several methods estimate the same deaths, how far apart are they?
--
-- The spread is a range of choices and no confidence interval. preferred is NULL until
-- preferred_method names one of the methods. Of tied methods, the first by name is given.
WITH figures AS (
    UNPIVOT (
        SELECT fishery, year, area, sector, coalesce(method, estimator) AS method, is_preferred,
               dead_count, dead_weight
        FROM annual_discards_by_method
    ) ON dead_count, dead_weight INTO NAME quantity VALUE value
)
SELECT fishery, year, area, sector, quantity, count(*) AS methods,
       min(value) AS lowest, first(method ORDER BY value, method) AS lowest_method,
       median(value) AS median,
       max(value) AS highest, first(method ORDER BY value DESC, method) AS highest_method,
       max(value) - min(value) AS spread,
       max(value) FILTER (is_preferred) AS preferred
FROM figures
GROUP BY fishery, year, area, sector, quantity
HAVING count(*) > 1
ORDER BY fishery, year, area, sector, quantity;
