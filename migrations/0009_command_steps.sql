ALTER TABLE "commands" ADD COLUMN "has_write_access" boolean;--> statement-breakpoint
ALTER TABLE "commands" ADD COLUMN "is_counted" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "commands" ADD COLUMN "admitted_at" timestamp with time zone;--> statement-breakpoint
ALTER TABLE "commands" ADD COLUMN "failures" integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "commands" ADD COLUMN "topic" text;--> statement-breakpoint
CREATE INDEX "commands_subject" ON "commands" USING btree ("repository_id","number","comment_id");--> statement-breakpoint
CREATE INDEX "commands_author" ON "commands" USING btree ("installation_id","author_id","answered_at");