CREATE TABLE stored_tag_releases (
    row_id BIGINT NOT NULL,
    slice_id BIGINT NOT NULL,
    sheet VARCHAR,
    line BIGINT NOT NULL,
    year BIGINT,
    date DATE,
    program_id BIGINT NOT NULL,
    tag VARCHAR,
    condition_id BIGINT,
    released BIGINT NOT NULL,
    recaptured BIGINT,
    recapture_date DATE,
    hook_location VARCHAR,
    bleeding BOOLEAN,
    swimming VARCHAR,
    is_tally BOOLEAN,
    PRIMARY KEY (row_id),
    CHECK ("year" >= 1850),
    CHECK ("year" <= 2200),
    CHECK ("released" >= 0),
    CHECK ("recaptured" >= 0),
    FOREIGN KEY(slice_id) REFERENCES slices (slice_id)
);
COMMENT ON TABLE stored_tag_releases IS 'Every row ever loaded of tag-releases; see tag_releases.';
COMMENT ON COLUMN stored_tag_releases."row_id" IS 'Key.';
COMMENT ON COLUMN stored_tag_releases."slice_id" IS 'The slice, and so the load, it came in.';
COMMENT ON COLUMN stored_tag_releases."sheet" IS 'Its sheet, if the file was a workbook.';
COMMENT ON COLUMN stored_tag_releases."line" IS 'Its line in the file.';
COMMENT ON COLUMN stored_tag_releases."year" IS 'Year of release; blank for a tally across years.';
COMMENT ON COLUMN stored_tag_releases."date" IS 'Date of release.';
COMMENT ON COLUMN stored_tag_releases."program_id" IS 'The tagging or sampling program.';
COMMENT ON COLUMN stored_tag_releases."tag" IS 'Tag number; blank for a tally.';
COMMENT ON COLUMN stored_tag_releases."condition_id" IS 'Condition at release. If blank, good or poor by hook_location, bleeding and swimming.';
COMMENT ON COLUMN stored_tag_releases."released" IS 'Fish tagged and released.';
COMMENT ON COLUMN stored_tag_releases."recaptured" IS 'How many of them were recaptured, once or more. Later reports are in tag_recaptures.';
COMMENT ON COLUMN stored_tag_releases."recapture_date" IS 'Date of a recapture reported with the release.';
COMMENT ON COLUMN stored_tag_releases."hook_location" IS 'Where the fish was hooked.';
COMMENT ON COLUMN stored_tag_releases."bleeding" IS 'Whether it was bleeding.';
COMMENT ON COLUMN stored_tag_releases."swimming" IS 'How it swam away.';
COMMENT ON COLUMN stored_tag_releases."is_tally" IS 'True for a row that does not stand for one fish.';

CREATE VIEW tag_releases AS
SELECT slices.fishery, stored."year", stored."date", program_codes.code AS "program", stored."tag",
       condition_codes.code AS "condition", stored."released", stored."recaptured",
       stored."recapture_date", stored."hook_location", stored."bleeding", stored."swimming",
       stored."is_tally", slices.load_id, slices.file_name, stored.sheet, stored.line
FROM stored_tag_releases AS stored
JOIN current_slices AS slices USING (slice_id)
LEFT JOIN codes AS program_codes ON program_codes.code_id = program_id
LEFT JOIN codes AS condition_codes ON condition_codes.code_id = condition_id;
COMMENT ON VIEW tag_releases IS 'Tagged fish, singly or as tallies. Rows that agree on program, year, date, tag and condition are one release.';
COMMENT ON COLUMN tag_releases."year" IS 'Year of release; blank for a tally across years.';
COMMENT ON COLUMN tag_releases."date" IS 'Date of release.';
COMMENT ON COLUMN tag_releases."program" IS 'The tagging or sampling program.';
COMMENT ON COLUMN tag_releases."tag" IS 'Tag number; blank for a tally.';
COMMENT ON COLUMN tag_releases."condition" IS 'Condition at release. If blank, good or poor by hook_location, bleeding and swimming.';
COMMENT ON COLUMN tag_releases."released" IS 'Fish tagged and released.';
COMMENT ON COLUMN tag_releases."recaptured" IS 'How many of them were recaptured, once or more. Later reports are in tag_recaptures.';
COMMENT ON COLUMN tag_releases."recapture_date" IS 'Date of a recapture reported with the release.';
COMMENT ON COLUMN tag_releases."hook_location" IS 'Where the fish was hooked.';
COMMENT ON COLUMN tag_releases."bleeding" IS 'Whether it was bleeding.';
COMMENT ON COLUMN tag_releases."swimming" IS 'How it swam away.';
COMMENT ON COLUMN tag_releases."is_tally" IS 'True for a row that does not stand for one fish.';

CREATE TABLE stored_tag_recaptures (
    row_id BIGINT NOT NULL,
    slice_id BIGINT NOT NULL,
    sheet VARCHAR,
    line BIGINT NOT NULL,
    year BIGINT NOT NULL,
    date DATE,
    program_id BIGINT,
    tag VARCHAR NOT NULL,
    PRIMARY KEY (row_id),
    CHECK ("year" >= 1850),
    CHECK ("year" <= 2200),
    FOREIGN KEY(slice_id) REFERENCES slices (slice_id)
);
COMMENT ON TABLE stored_tag_recaptures IS 'Every row ever loaded of tag-recaptures; see tag_recaptures.';
COMMENT ON COLUMN stored_tag_recaptures."row_id" IS 'Key.';
COMMENT ON COLUMN stored_tag_recaptures."slice_id" IS 'The slice, and so the load, it came in.';
COMMENT ON COLUMN stored_tag_recaptures."sheet" IS 'Its sheet, if the file was a workbook.';
COMMENT ON COLUMN stored_tag_recaptures."line" IS 'Its line in the file.';
COMMENT ON COLUMN stored_tag_recaptures."year" IS 'Year of recapture. A date may stand for it.';
COMMENT ON COLUMN stored_tag_recaptures."date" IS 'Date of recapture.';
COMMENT ON COLUMN stored_tag_recaptures."program_id" IS 'The program that tagged it; needed if two used the number.';
COMMENT ON COLUMN stored_tag_recaptures."tag" IS 'Tag number, as in tag_releases.';

CREATE VIEW tag_recaptures AS
SELECT slices.fishery, stored."year", stored."date", program_codes.code AS "program", stored."tag",
       slices.load_id, slices.file_name, stored.sheet, stored.line
FROM stored_tag_recaptures AS stored
JOIN current_slices AS slices USING (slice_id)
LEFT JOIN codes AS program_codes ON program_codes.code_id = program_id;
COMMENT ON VIEW tag_recaptures IS 'Recaptures reported apart from their releases, and matched to them by tag.';
COMMENT ON COLUMN tag_recaptures."year" IS 'Year of recapture. A date may stand for it.';
COMMENT ON COLUMN tag_recaptures."date" IS 'Date of recapture.';
COMMENT ON COLUMN tag_recaptures."program" IS 'The program that tagged it; needed if two used the number.';
COMMENT ON COLUMN tag_recaptures."tag" IS 'Tag number, as in tag_releases.';

CREATE TABLE stored_condition_counts (
    row_id BIGINT NOT NULL,
    slice_id BIGINT NOT NULL,
    sheet VARCHAR,
    line BIGINT NOT NULL,
    year BIGINT,
    date DATE,
    program_id BIGINT NOT NULL,
    trip VARCHAR,
    condition_id BIGINT NOT NULL,
    count BIGINT NOT NULL,
    is_tally BOOLEAN,
    PRIMARY KEY (row_id),
    CHECK ("year" >= 1850),
    CHECK ("year" <= 2200),
    CHECK ("count" >= 0),
    FOREIGN KEY(slice_id) REFERENCES slices (slice_id)
);
COMMENT ON TABLE stored_condition_counts IS 'Every row ever loaded of condition-counts; see condition_counts.';
COMMENT ON COLUMN stored_condition_counts."row_id" IS 'Key.';
COMMENT ON COLUMN stored_condition_counts."slice_id" IS 'The slice, and so the load, it came in.';
COMMENT ON COLUMN stored_condition_counts."sheet" IS 'Its sheet, if the file was a workbook.';
COMMENT ON COLUMN stored_condition_counts."line" IS 'Its line in the file.';
COMMENT ON COLUMN stored_condition_counts."year" IS 'Year; blank for a tally across years.';
COMMENT ON COLUMN stored_condition_counts."date" IS 'Calendar date, where the file gives one.';
COMMENT ON COLUMN stored_condition_counts."program_id" IS 'The tagging or sampling program.';
COMMENT ON COLUMN stored_condition_counts."trip" IS 'The trip; blank for a tally of trips.';
COMMENT ON COLUMN stored_condition_counts."condition_id" IS 'Condition at release.';
COMMENT ON COLUMN stored_condition_counts."count" IS 'Fish in this row.';
COMMENT ON COLUMN stored_condition_counts."is_tally" IS 'True for a row that names no trip.';

CREATE VIEW condition_counts AS
SELECT slices.fishery, stored."year", stored."date", program_codes.code AS "program", stored."trip",
       condition_codes.code AS "condition", stored."count", stored."is_tally", slices.load_id,
       slices.file_name, stored.sheet, stored.line
FROM stored_condition_counts AS stored
JOIN current_slices AS slices USING (slice_id)
LEFT JOIN codes AS program_codes ON program_codes.code_id = program_id
LEFT JOIN codes AS condition_codes ON condition_codes.code_id = condition_id;
COMMENT ON VIEW condition_counts IS 'Released fish by condition, on trips where every fish was classified.';
COMMENT ON COLUMN condition_counts."year" IS 'Year; blank for a tally across years.';
COMMENT ON COLUMN condition_counts."date" IS 'Calendar date, where the file gives one.';
COMMENT ON COLUMN condition_counts."program" IS 'The tagging or sampling program.';
COMMENT ON COLUMN condition_counts."trip" IS 'The trip; blank for a tally of trips.';
COMMENT ON COLUMN condition_counts."condition" IS 'Condition at release.';
COMMENT ON COLUMN condition_counts."count" IS 'Fish in this row.';
COMMENT ON COLUMN condition_counts."is_tally" IS 'True for a row that names no trip.';

CREATE TABLE stored_fates (
    row_id BIGINT NOT NULL,
    slice_id BIGINT NOT NULL,
    sheet VARCHAR,
    line BIGINT NOT NULL,
    study_id BIGINT NOT NULL,
    year BIGINT,
    condition_id BIGINT NOT NULL,
    outcome VARCHAR NOT NULL,
    hours DOUBLE PRECISION,
    hours_from DOUBLE PRECISION,
    hours_to DOUBLE PRECISION,
    count BIGINT NOT NULL,
    is_tally BOOLEAN,
    PRIMARY KEY (row_id),
    CHECK ("year" >= 1850),
    CHECK ("year" <= 2200),
    CHECK ("hours" >= 0),
    CHECK ("hours_from" >= 0),
    CHECK ("hours_to" >= 0),
    CHECK ("count" >= 0),
    FOREIGN KEY(slice_id) REFERENCES slices (slice_id)
);
COMMENT ON TABLE stored_fates IS 'Every row ever loaded of fates; see fates.';
COMMENT ON COLUMN stored_fates."row_id" IS 'Key.';
COMMENT ON COLUMN stored_fates."slice_id" IS 'The slice, and so the load, it came in.';
COMMENT ON COLUMN stored_fates."sheet" IS 'Its sheet, if the file was a workbook.';
COMMENT ON COLUMN stored_fates."line" IS 'Its line in the file.';
COMMENT ON COLUMN stored_fates."study_id" IS 'The study.';
COMMENT ON COLUMN stored_fates."year" IS 'Year of the trial, where the file gives one.';
COMMENT ON COLUMN stored_fates."condition_id" IS 'Condition at release.';
COMMENT ON COLUMN stored_fates."outcome" IS 'How observation ended: the fish died, was alive, or shed its tag.';
COMMENT ON COLUMN stored_fates."hours" IS 'Hours from release to the outcome.';
COMMENT ON COLUMN stored_fates."hours_from" IS 'The outcome came after this many hours.';
COMMENT ON COLUMN stored_fates."hours_to" IS 'The outcome had come by this many hours.';
COMMENT ON COLUMN stored_fates."count" IS 'Fish in this row.';
COMMENT ON COLUMN stored_fates."is_tally" IS 'True for a row that does not stand for one fish.';

CREATE VIEW fates AS
SELECT slices.fishery, study_codes.code AS "study", stored."year", condition_codes.code AS
       "condition", stored."outcome", stored."hours", stored."hours_from", stored."hours_to",
       stored."count", stored."is_tally", slices.load_id, slices.file_name, stored.sheet,
       stored.line
FROM stored_fates AS stored
JOIN current_slices AS slices USING (slice_id)
LEFT JOIN codes AS study_codes ON study_codes.code_id = study_id
LEFT JOIN codes AS condition_codes ON condition_codes.code_id = condition_id;
COMMENT ON VIEW fates IS 'Fish followed after capture in tanks, in pens or by satellite tag.';
COMMENT ON COLUMN fates."study" IS 'The study.';
COMMENT ON COLUMN fates."year" IS 'Year of the trial, where the file gives one.';
COMMENT ON COLUMN fates."condition" IS 'Condition at release.';
COMMENT ON COLUMN fates."outcome" IS 'How observation ended: the fish died, was alive, or shed its tag.';
COMMENT ON COLUMN fates."hours" IS 'Hours from release to the outcome.';
COMMENT ON COLUMN fates."hours_from" IS 'The outcome came after this many hours.';
COMMENT ON COLUMN fates."hours_to" IS 'The outcome had come by this many hours.';
COMMENT ON COLUMN fates."count" IS 'Fish in this row.';
COMMENT ON COLUMN fates."is_tally" IS 'True for a row that does not stand for one fish.';
