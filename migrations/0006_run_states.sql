DROP INDEX "runs_unpublished";--> statement-breakpoint
UPDATE "runs" SET "state" = 'cancelled' WHERE "state" = 'superseded';--> statement-breakpoint
UPDATE "runs" SET "state" = 'published' WHERE "state" = 'reviewed' AND "check_digest" IS NOT NULL;--> statement-breakpoint
CREATE INDEX "runs_unpublished" ON "runs" USING btree ("repository_id","number") WHERE state in ('running', 'reviewed', 'revised');