DROP INDEX "runs_age";--> statement-breakpoint
CREATE INDEX "runs_age" ON "runs" USING btree ((case when not is_kept then created_at end));