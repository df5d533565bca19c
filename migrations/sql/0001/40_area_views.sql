CREATE VIEW regulatory_areas AS
SELECT fishery, area, name FROM areas WHERE lower(level) = 'regulatory';
COMMENT ON VIEW regulatory_areas IS 'The areas for which catch limits are set.';

CREATE VIEW swhs_areas AS
SELECT fishery, area, name, parent, parent AS regulatory_area
FROM areas WHERE lower(level) = 'swhs';
COMMENT ON VIEW swhs_areas IS 'Reporting areas of Alaska''s Statewide Harvest Survey.';
