-- How many fish were released, and how many died, in each fishery and year?
--
-- annual_discards holds one method and one level of area, so its rows can be added. A total is
-- NULL if any stratum's figure is, because unknown is not zero. Where several methods stand and
-- none is preferred, the lowest and highest dead weights give their range. A stratum that was
-- never estimated has no row to add: skipped-work lists those.
WITH RECURSIVE nesting (fishery, area, outer_area) AS (
    SELECT fishery, area, parent FROM areas WHERE parent IS NOT NULL
    UNION
    SELECT nesting.fishery, nesting.area, areas.parent
    FROM nesting JOIN areas ON areas.fishery = nesting.fishery AND areas.area = nesting.outer_area
    WHERE areas.parent IS NOT NULL
), overlapping AS (
    -- Until one is preferred, two estimators can cover the same fish: an area, and a part of it.
    SELECT DISTINCT part.fishery, part.year
    FROM annual_discards AS part
    JOIN annual_discards AS whole USING (fishery, year)
    LEFT JOIN nesting
      ON nesting.fishery = part.fishery AND nesting.area = part.area AND outer_area = whole.area
    WHERE (part.area IS DISTINCT FROM whole.area OR part.sector IS DISTINCT FROM whole.sector)
      AND coalesce(part.sector = whole.sector, true)
      AND (whole.area IS NULL OR part.area = whole.area OR outer_area IS NOT NULL)
), strata AS (
    SELECT annual_discards.*, overlapping.year IS NULL AS can_be_added
    FROM annual_discards LEFT JOIN overlapping USING (fishery, year)
)
SELECT fishery, year,
       if(bool_and(can_be_added AND released IS NOT NULL), fsum(released), NULL) AS released,
       if(bool_and(can_be_added AND dead_count IS NOT NULL), fsum(dead_count), NULL) AS dead_count,
       if(bool_and(can_be_added AND dead_weight IS NOT NULL), fsum(dead_weight), NULL)
           AS dead_weight,
       if(bool_and(can_be_added AND dead_weight_lowest IS NOT NULL), fsum(dead_weight_lowest), NULL)
           AS dead_weight_lowest,
       if(bool_and(can_be_added AND dead_weight_highest IS NOT NULL), fsum(dead_weight_highest), NULL)
           AS dead_weight_highest,
       count(*) AS strata,
       count(*) FILTER (estimator IS NULL) AS strata_without_preferred_method,
       NOT bool_and(can_be_added) AS strata_overlap
FROM strata
GROUP BY fishery, year
ORDER BY fishery, year;
